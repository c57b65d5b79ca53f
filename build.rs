//! Generates the parsers from `grammar/*.lalrpop`.

fn main() {
    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new()
        .set_out_dir(std::env::var("OUT_DIR").expect("cargo sets OUT_DIR"))
        .process_dir("grammar")
        .expect("the grammars have no conflicts");
}
