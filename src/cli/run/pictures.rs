//! Figures as PNG, in this machine's fonts.

use entrospect::figures::print::{self, Printed};
use resvg::{tiny_skia, usvg};

/// `None` if the machine has no font at all.
pub fn options() -> Option<usvg::Options<'static>> {
    const PREFERRED: [&str; 5] = ["Arial", "Helvetica", "Liberation Sans", "Noto Sans", "DejaVu Sans"];
    let mut options = usvg::Options::default();
    let fonts = options.fontdb_mut();
    fonts.load_system_fonts();
    let families: Vec<String> = fonts.faces().flat_map(|face| &face.families).map(|(name, _)| name.clone()).collect();
    let family = PREFERRED.into_iter().find(|name| families.iter().any(|family| family == name));
    fonts.set_sans_serif_family(family.or(families.first().map(String::as_str))?);
    Some(options)
}

pub fn png(Printed { svg, pixels: [across, down] }: &Printed, options: &usvg::Options) -> Option<Vec<u8>> {
    let (tree, mut picture) = (usvg::Tree::from_str(svg, options).ok()?, tiny_skia::Pixmap::new(*across, *down)?);
    let scale = *across as f32 / tree.size().width();
    picture.fill(tiny_skia::Color::WHITE);
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut picture.as_mut());
    Some(print::with_resolution(&picture.encode_png().ok()?))
}
