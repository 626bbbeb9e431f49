//! Plans a trip through a kernel of your own: the search, compiled for one language.
//!
//! ```text
//! modec compile 'w+ (t+ w+){1,2}' --name OneTransfer --emit rust > examples/own_kernel/kernel.rs
//! modec demo
//! cargo run --release --example own_kernel -- modec-demo/Router.ctl 37 289
//! ```

#[rustfmt::skip]
mod kernel;

use std::error::Error;

use modec::{Language, Network};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, control_file, from, to] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: own_kernel CONTROL_FILE FROM TO".into());
    };
    let language = Language::compile("w+ (t+ w+){1,2}")?;
    // `build` refuses a kernel that was generated from another language.
    let router = Network::from_control(control_file)?.router(&language).kernel(kernel::OneTransfer).build()?;
    print!("{}", router.plan(from, to, 8 * 3600)?);
    Ok(())
}
