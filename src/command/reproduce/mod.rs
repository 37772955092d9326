//! `rwz reproduce`: the results of arXiv:1107.5402, recomputed and set beside the published ones.

mod appendix;
mod binaries;
mod circular;
mod extraction;
mod page;
mod reference;
mod runs;

use crate::command::args::Reproduce;
use crate::command::output::summary;
use crate::command::terminal::tell;
use crate::files::failure::Failure;
use crate::files::folder::{Earlier, Folder};
use crate::files::names::{REPRODUCTION, SUMMARY};
use crate::files::write_atomically;
use page::Page;
use runs::Runs;

pub fn run(args: &Reproduce) -> Result<(), Failure> {
    let plan = runs::Plan::new(args)?;
    let out = &args.destination.out;
    let files = vec![REPRODUCTION.to_owned(), SUMMARY.to_owned()];
    let earlier = if args.destination.force { Earlier::Replace } else { Earlier::Refuse };
    let folder = Folder::open(out, files.clone(), earlier)?;
    tell(if args.quick {
        "recomputing a sample of the paper"
    } else {
        "recomputing the paper; expected time: a few minutes"
    });
    let runs: Runs = plan.execute()?;

    let mut page = Page::new(args.quick);
    circular::write(&runs, &mut page)?;
    extraction::write(&runs, &mut page)?;
    binaries::write(&runs, &mut page)?;
    appendix::write(&runs, &mut page)?;
    let (html, mut figures) = page.finish();
    figures["files"] = files.into();
    folder.ensure_held()?;
    let figures = format!("{figures:#}\n");
    write_atomically(&folder.work.join(REPRODUCTION), html.as_bytes())?;
    write_atomically(&folder.work.join(SUMMARY), figures.as_bytes())?;
    folder.publish()?;
    summary::show(&if args.json {
        figures
    } else {
        format!("Open {} in a browser.\n", out.join(REPRODUCTION).display())
    })
}
