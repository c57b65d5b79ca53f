//! Identifiers that serve in Verilog, SystemVerilog, C and C++ alike, and users' text as a comment.

use itertools::Itertools;
use rustc_hash::FxHashSet;

/// The keywords and standard macros of those languages, and the names in every checker's interface.
const RESERVED: &str = "clk ok in s unused NULL EOF errno linux unix \
    accept_on alias alignas alignof always always_comb always_ff always_latch and and_eq asm assert assign assume auto \
    automatic before begin bind bins binsof bit bitand bitor bool break buf bufif0 bufif1 byte case casex casez catch cell \
    chandle char checker class clocking cmos compl concept config const consteval constexpr constinit constraint context \
    continue cover covergroup coverpoint cross deassign decltype default defparam delete design disable dist do double \
    edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface \
    endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event \
    eventually expect explicit export extends extern false final first_match float for force foreach forever fork \
    forkjoin friend function generate genvar global goto highz0 highz1 if iff ifnone ignore_bins illegal_bins implements \
    implies import incdir include initial inline inout input inside instance int integer interconnect interface \
    intersect join join_any join_none large let liblist library local localparam logic long longint macromodule mailbox \
    matches medium modport module mutable namespace nand negedge nettype new nexttime nmos noexcept nor noshowcancelled \
    not not_eq notif0 notif1 null nullptr operator or or_eq output package packed parameter pmos posedge primitive \
    priority private process program property protected public pull0 pull1 pulldown pullup pulsestyle_ondetect \
    pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg register reject_on release \
    repeat requires restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until \
    s_until_with scalared semaphore sequence short shortint shortreal showcancelled signed sizeof small soft solve \
    specify specparam static static_assert string strong strong0 strong1 struct super supply0 supply1 switch \
    sync_accept_on sync_reject_on table tagged task template this thread_local throughout throw time timeprecision \
    timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg true try type typedef typeid typename typeof union \
    unique unique0 unsigned until until_with untyped use using uwire var vectored virtual void volatile wait wait_order \
    wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor xor_eq";

#[derive(Default)]
pub struct Names(FxHashSet<String>);

impl Names {
    /// An identifier like the text, and like no other.
    pub fn claim(&mut self, text: &str) -> String {
        let mut name = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|part| !part.is_empty()).join("_");
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, 'x');
        }
        if RESERVED.split_whitespace().contains(&&*name) || name.contains("int") && name.ends_with("_t") {
            name.push('_');
        }
        let numbered = (2..).map(|number| format!("{}_{number}", name.trim_end_matches('_')));
        [name.clone()]
            .into_iter()
            .chain(numbered)
            .find(|name| self.0.insert(name.clone()))
            .expect("numbers do not run out")
    }
}

/// One line that can neither go on into the next, as with a backslash or a trigraph, nor reorder its display.
pub fn comment(text: &str) -> String {
    let safe = |c: char| if c != '\\' && (c.is_ascii_graphic() || c.is_alphanumeric()) { c } else { ' ' };
    text.chars().map(safe).collect::<String>().replace('?', "? ").split_whitespace().join(" ")
}
