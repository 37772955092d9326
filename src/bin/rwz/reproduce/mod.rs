pub fn run(_: &crate::args::Reproduce) -> Result<(), crate::failure::Failure> { Ok(()) }
