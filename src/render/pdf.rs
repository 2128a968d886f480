//! A4 pages, with the letters that they use embedded.

use std::borrow::Cow;
use std::io::Write;

use krilla::color::rgb;
use krilla::geom::{PathBuilder, Point, Rect};
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla::paint::Fill;
use krilla::surface::Surface;
use krilla::text::{Font, GlyphId, KrillaGlyph, TextDirection};

use super::print::{self, Extent, Face, Line, Page, Paper, Role};
use super::shown;
use crate::error::{Error, Problem, Result};
use crate::layout::Document;
use crate::text::thousands;

/// Lengths on the page are in points. Those of the layout are in thousandths of the type size.
const A4: (f32, f32) = (595.28, 841.89);
const MARGIN: f32 = 36.0;
const EM: f32 = 1000.0;
const USUAL_SIZE: f32 = 8.5;
/// Type shrinks this far to keep a table in one piece.
const SMALLEST_SIZE: f32 = 6.5;
const PANEL_SIZE: f32 = 7.0;
/// A PDF is built in memory.
const MOST_PAGES: usize = 5000;

type Colour = (u8, u8, u8);
const INK: Colour = (0x1a, 0x1a, 0x1a);
const NAVY: Colour = (0x1f, 0x38, 0x64);

pub fn write(document: &Document, out: &mut impl Write) -> Result<()> {
    let fonts = Fonts {
        regular: Weight::new(dejavu::sans_condensed::regular())?,
        bold: Weight::new(dejavu::sans_condensed::bold())?,
    };
    let endless = Paper { face: &fonts, width: None, height: None };
    refuse_beyond_reason(document.tables.iter().map(|table| table.rows.count() as usize / 100).sum())?;
    let mut sheet = Sheet::for_width(print::measure(document, endless, |_| Ok(()))?.width);
    let paper = sheet.paper(&fonts);
    let Extent { pages, width } = print::measure(document, paper, |extent| refuse_beyond_reason(extent.pages))?;
    // What could neither wrap nor go into panels is drawn smaller, never cut off.
    sheet.size = sheet.size.min(size_to_fit(width, sheet.width));

    let mut pdf = krilla::Document::new();
    let stated = shown::in_one_line(&shown::provenance(document));
    pdf.set_metadata(Metadata::new().title(shown::title(document)).description(stated).creator("Tallyhouse".into()));
    let settings =
        PageSettings::from_wh(sheet.width, sheet.height).ok_or_else(|| Error::failed("the page has no size"))?;
    print::lay_out(document, paper, pages, &mut |page| {
        let mut target = pdf.start_page_with(settings.clone());
        Pen { surface: target.surface(), fonts: &fonts, sheet }.page(&page);
        Ok(())
    })?;
    let bytes = pdf.finish().map_err(|error| Error::failed(format!("the PDF could not be made: {error:?}")))?;
    Ok(out.write_all(&bytes)?)
}

fn refuse_beyond_reason(pages: usize) -> Result<()> {
    if pages <= MOST_PAGES {
        return Ok(());
    }
    let problem = Problem::new(format!("the PDF would have more than {} pages", thousands(MOST_PAGES)));
    Err(problem.hint("narrow the criteria, or choose text, csv, parquet or xlsx").flag("format").refused())
}

/// The page and its type size.
#[derive(Clone, Copy)]
struct Sheet {
    width: f32,
    height: f32,
    size: f32,
}

fn size_to_fit(table_width: usize, page_width: f32) -> f32 {
    (page_width - 2.0 * MARGIN) * EM / (table_width + 1) as f32
}

impl Sheet {
    fn for_width(table_width: usize) -> Self {
        let (short, long) = A4;
        match (size_to_fit(table_width, short), size_to_fit(table_width, long)) {
            (size, _) if size >= USUAL_SIZE - 1.0 => Self { width: short, height: long, size: size.min(USUAL_SIZE) },
            (_, size) if size >= SMALLEST_SIZE => Self { width: long, height: short, size: size.min(USUAL_SIZE) },
            _ => Self { width: long, height: short, size: PANEL_SIZE },
        }
    }

    fn paper(self, fonts: &Fonts) -> Paper<'_> {
        let inside = |length: f32| Some(((length - 2.0 * MARGIN) * EM / self.size) as usize);
        Paper { face: fonts, width: inside(self.width), height: inside(self.height) }
    }

    fn points(self, units: usize) -> f32 {
        units as f32 * self.size / EM
    }
}

struct Weight {
    font: Font,
    face: ttf_parser::Face<'static>,
    /// The glyph and width of each ASCII character, which nearly all text consists of.
    ascii: Vec<Option<(u16, usize)>>,
}

impl Weight {
    fn new(data: &'static [u8]) -> Result<Self> {
        let parts = Font::new(data.into(), 0).zip(ttf_parser::Face::parse(data, 0).ok());
        let (font, face) = parts.ok_or_else(|| Error::failed("the built-in font cannot be read"))?;
        let mut weight = Self { font, face, ascii: Vec::new() };
        weight.ascii = ('\0'..='\x7f').map(|c| weight.glyph(c)).collect();
        Ok(weight)
    }

    fn glyph(&self, c: char) -> Option<(u16, usize)> {
        self.ascii.get(c as usize).copied().unwrap_or_else(|| {
            let id = self.face.glyph_index(c)?;
            let advance = usize::from(self.face.glyph_hor_advance(id)?);
            Some((id.0, (advance * EM as usize).div_ceil(self.face.units_per_em().into())))
        })
    }
}

struct Fonts {
    regular: Weight,
    bold: Weight,
}

impl Fonts {
    fn weight(&self, bold: bool) -> &Weight {
        if bold { &self.bold } else { &self.regular }
    }
}

impl Face for Fonts {
    fn width(&self, text: &str, bold: bool) -> usize {
        text.chars().filter_map(|c| self.weight(bold).glyph(c)).map(|(_, width)| width).sum()
    }

    fn height(&self, role: Role) -> usize {
        match role {
            Role::Title => 2200,
            Role::Rule => 120,
            Role::HeadingRule => 250,
            Role::Blank => 900,
            _ => 1500,
        }
    }

    /// A letter that the font lacks is spelled as its code, where an empty box would hide which it was.
    fn drawable<'a>(&self, text: Cow<'a, str>) -> Cow<'a, str> {
        let is_known = |c: char| self.regular.glyph(c).and(self.bold.glyph(c)).is_some();
        if text.chars().all(is_known) {
            return text;
        }
        text.chars().map(|c| if is_known(c) { c.to_string() } else { c.escape_unicode().to_string() }).collect()
    }
}

struct Pen<'a> {
    surface: Surface<'a>,
    fonts: &'a Fonts,
    sheet: Sheet,
}

impl Pen<'_> {
    fn page(mut self, page: &Page) {
        let foot: usize = page.foot.iter().map(|line| self.fonts.height(line.role)).sum();
        for (lines, mut top) in
            [(&page.lines, MARGIN), (&page.foot, self.sheet.height - MARGIN - self.sheet.points(foot))]
        {
            for line in lines {
                let height = self.sheet.points(self.fonts.height(line.role));
                self.line(line, top, height);
                top += height;
            }
        }
    }

    fn line(&mut self, line: &Line, top: f32, height: f32) {
        let sheet = self.sheet;
        let across = |units: usize| MARGIN + sheet.points(units);
        let (left, right) = (across(line.table.start) - 3.0, across(line.table.end) + 3.0);
        // Shades overlap a little, or viewers show a seam between lines.
        match line.role {
            Role::ColumnHeading | Role::HeadingRule => {
                self.fill(left, top - 0.3, right, top + height, (0xdd, 0xe4, 0xf0))
            }
            Role::Strong => self.fill(left, top, right, top + height, (0xf0, 0xf2, 0xf6)),
            Role::Marked => self.fill(left, top, right, top + height, (0xff, 0xf2, 0xcc)),
            Role::Rule => self.fill(left, top, right, top + 0.6, NAVY),
            _ => {}
        }
        for piece in &line.pieces {
            match line.role {
                Role::Rule => {}
                Role::HeadingRule => {
                    self.fill(across(piece.left), top, across(piece.left + piece.width), top + 0.4, NAVY)
                }
                role => {
                    let room = (sheet.width - 2.0 * MARGIN) / sheet.points(piece.width);
                    let size = sheet.size * if role == Role::Title { room.clamp(1.0, 1.45) } else { 1.0 };
                    self.text(
                        Point::from_xy(across(piece.left), top + height / 2.0 + size * 0.35),
                        &piece.text,
                        role,
                        size,
                    );
                }
            }
        }
    }

    fn colour(&mut self, (red, green, blue): Colour) {
        self.surface.set_fill(Some(Fill { paint: rgb::Color::new(red, green, blue).into(), ..Fill::default() }));
    }

    fn fill(&mut self, left: f32, top: f32, right: f32, bottom: f32, colour: Colour) {
        let mut path = PathBuilder::new();
        Rect::from_ltrb(left, top, right, bottom).into_iter().for_each(|rect| path.push_rect(rect));
        if let Some(path) = path.finish() {
            self.colour(colour);
            self.surface.draw_path(&path);
        }
    }

    fn text(&mut self, start: Point, text: &str, role: Role, size: f32) {
        self.colour(match role {
            Role::Title | Role::Heading | Role::ColumnHeading => NAVY,
            Role::Note => (0x50, 0x50, 0x50),
            Role::Warning => (0xa6, 0x1c, 0x00),
            _ => INK,
        });
        let weight = self.fonts.weight(role.is_bold());
        if !text.is_ascii() {
            // Accents and other scripts need shaping, which is too slow for every figure.
            return self.surface.draw_text(start, weight.font.clone(), size, text, false, TextDirection::Auto);
        }
        let glyph = |(at, c): (usize, char)| {
            let (id, width) = weight.glyph(c)?;
            Some(KrillaGlyph::new(GlyphId::new(id.into()), width as f32 / EM, 0.0, 0.0, 0.0, at..at + 1, None))
        };
        let glyphs: Vec<KrillaGlyph> = text.char_indices().filter_map(glyph).collect();
        self.surface.draw_glyphs(start, &glyphs, weight.font.clone(), text, size, false);
    }
}

#[cfg(test)]
mod tests {
    use super::super::Format;
    use super::super::fixtures::{long_list, written};
    use super::*;

    #[test]
    fn a_long_list_takes_pages_and_only_the_letters_it_uses() {
        let pdf = written(long_list(150), Format::Pdf);
        let text = String::from_utf8_lossy(&pdf);
        assert!(text.starts_with("%PDF-") && text.contains("+DejaVuSansCondensed"));
        assert!((3..=5).contains(&text.matches("/MediaBox").count()), "some fifty rows a page");
        assert!(pdf.len() < 100_000, "{} bytes", pdf.len());
    }

    #[test]
    fn latin_and_greek_are_drawn_and_unknown_letters_are_spelled() {
        let weight = || Weight::new(dejavu::sans_condensed::regular()).unwrap();
        let fonts = Fonts { regular: weight(), bold: weight() };
        assert_eq!(fonts.drawable("Łódź Ελλάς 中".into()), "Łódź Ελλάς \\u{4e2d}");
    }

    #[test]
    fn the_page_turns_and_the_type_shrinks_before_a_table_is_cut() {
        let chosen = [40_000, 80_000, 110_000, 200_000].map(Sheet::for_width);
        assert_eq!(chosen.map(|sheet| sheet.width > sheet.height), [false, true, true, true]);
        assert!(chosen[2].points(110_000) <= A4.1 - 2.0 * MARGIN && chosen[2].size < USUAL_SIZE);
        assert_eq!(chosen[3].size, PANEL_SIZE);
    }
}
