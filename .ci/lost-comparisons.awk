# Reads optimised MIR, and fails if a Boolean local is read but never written.
#
# Rust 1.95 drops a comparison whose result is both branched on and used as a value, as in
# `let found = a == B; n += usize::from(found); if found {..}` (rust-lang/rust#158206). Only
# optimised builds have the fault, and it can change a verdict. To mend a place, branch once.

/^fn / { name = $0; split("", unwritten); split("", read); next }

/^ +let (mut )?_[0-9]+: bool;/ { match($0, /_[0-9]+/); unwritten[substr($0, RSTART, RLENGTH)]; next }

/^ +_[0-9]+ = / { delete unwritten[$1] }

/ (copy|move) _|\((copy|move) _|&_/ {
    for (rest = $0; match(rest, /(copy |move |&)_[0-9]+/); rest = substr(rest, RSTART + RLENGTH)) {
        local = substr(rest, RSTART, RLENGTH)
        read[substr(local, index(local, "_"))]
    }
}

/^}/ && name != "" {
    functions++
    for (local in unwritten) {
        if (local in read) {
            print "miscompiled: " local " is never written in " name
            faults++
        }
    }
    name = ""
}

END {
    print functions + 0 " functions read, " faults + 0 " lost comparisons"
    exit !(functions > 0 && faults == 0)
}
