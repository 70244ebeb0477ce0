//! `tapejit-web-bindings WASM FOLDER` does the part of the `wasm-bindgen` command that the page
//! needs, and builds in a fraction of that command's time.

use std::env;
use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(env::args_os().skip(1));
    let [wasm, folder] = &arguments[..] else { return Err("expected WASM and FOLDER".into()) };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(wasm).out_name("tapejit").web(true)?.typescript(true);
    Ok(bindgen.omit_default_module_path(true).remove_name_section(true).generate(folder)?)
}
