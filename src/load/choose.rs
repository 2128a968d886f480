//! Which table a file is for, and which mapping reads it.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;

use super::input::{Format, Input};
use super::mapping::{Mapping, Offer, tables_in};
use super::{Options, read};
use crate::error::{Error, Problem, Result};
use crate::pack::{Library, Pack, Table};
use crate::text::{in_words, nearest, suggest};
use crate::yaml::Problems;

/// A pack and its mapping files.
struct Shelf {
    pack: Arc<Pack>,
    offers: Vec<Offer>,
}

pub struct Chooser<'a> {
    library: &'a Library,
    options: &'a Options,
    /// The packs to try, in order.
    packs: Vec<&'a str>,
    shelves: HashMap<&'a str, Rc<Shelf>>,
    /// By pack, table and mapping name, so that a thousand files compile their SQL once.
    mappings: HashMap<[String; 3], Rc<Mapping>>,
}

impl<'a> Chooser<'a> {
    pub fn new(library: &'a Library, pack: Option<&'a str>, options: &'a Options) -> Self {
        let packs = pack.map_or_else(|| library.names().collect(), |pack| vec![pack]);
        Self { library, options, packs, shelves: HashMap::default(), mappings: HashMap::default() }
    }

    fn shelf(&mut self, name: &'a str) -> Result<Rc<Shelf>> {
        if let Some(shelf) = self.shelves.get(name) {
            return Ok(Rc::clone(shelf));
        }
        let (pack, problems) = (self.library.pack(name)?, Problems::default());
        let offers = Offer::all_in(&pack, &problems);
        problems.finish()?;
        Ok(Rc::clone(self.shelves.entry(name).or_insert(Rc::new(Shelf { pack, offers }))))
    }

    /// What the first pack that has anything to say gives.
    fn first<T>(&mut self, mut find: impl FnMut(&mut Self, &Shelf) -> Result<Option<T>>) -> Result<Option<T>> {
        for name in self.packs.clone() {
            let shelf = self.shelf(name)?;
            if let Some(found) = find(self, &shelf)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The pack that messages speak of.
    fn front(&mut self) -> Result<Rc<Shelf>> {
        self.shelf(self.packs.first().copied().unwrap_or_default())
    }

    fn cached(&mut self, key: [&str; 3], make: impl FnOnce() -> Result<Mapping>) -> Result<Rc<Mapping>> {
        let key = key.map(String::from);
        if let Some(mapping) = self.mappings.get(&key) {
            return Ok(Rc::clone(mapping));
        }
        Ok(Rc::clone(self.mappings.entry(key).or_insert(Rc::new(make()?))))
    }

    fn offered(&mut self, pack: &Arc<Pack>, offer: &Offer) -> Result<Rc<Mapping>> {
        self.cached([&pack.name, "", &offer.name], || {
            let problems = Problems::default();
            let mapping = Mapping::read(offer, pack, &problems);
            problems.finish().map(|()| mapping)
        })
    }

    /// The mapping that `--mapping` names.
    pub fn named(&mut self, name: &str) -> Result<Rc<Mapping>> {
        let in_pack = |chooser: &mut Self, shelf: &Shelf| {
            shelf
                .offers
                .iter()
                .find(|offer| offer.name == name)
                .map(|offer| chooser.offered(&shelf.pack, offer))
                .transpose()
        };
        let is_path = name.contains(std::path::is_separator)
            || [".yaml", ".yml"].iter().any(|end| name.to_lowercase().ends_with(end));
        let found = if is_path { Some(self.in_file(Path::new(name))?) } else { self.first(in_pack)? };
        let hint = suggest(name, self.front()?.offers.iter().map(|offer| offer.name.as_str()));
        let mapping = found
            .ok_or_else(|| Problem::new(format!("--mapping: there is no mapping {name}")).maybe_hint(hint).refused())?;
        match &self.options.table {
            Some(table) if !mapping.tables().any(|own| own.name == *table) => {
                Err(Error::refused(format!("--table {table} is not a table that the mapping {name} loads")))
            }
            _ => Ok(mapping),
        }
    }

    fn in_file(&mut self, path: &Path) -> Result<Rc<Mapping>> {
        if !path.exists() {
            return Err(Error::refused(format!("--mapping: there is no file {}", path.display())));
        }
        let node = Offer::parse_file(path)?;
        let (tables, base) = (tables_in(&node), node.get("like").and_then(|base| base.as_scalar()));
        let suits = |_: &mut Self, shelf: &Shelf| {
            let has_base = base.is_none_or(|base| shelf.offers.iter().any(|offer| offer.name == base));
            Ok((has_base && tables.iter().all(|table| shelf.pack.tables.contains_key(table)))
                .then(|| Arc::clone(&shelf.pack)))
        };
        let pack = self.first(suits)?.unwrap_or(Arc::clone(&self.front()?.pack));
        let problems = Problems::default();
        let mapping =
            Mapping::read(&Offer::new(&path.display().to_string(), &node, &pack, &problems), &pack, &problems);
        problems.finish().map(|()| Rc::new(mapping))
    }

    /// The mappings that read a file: one, or one for each kind of message in an XML envelope.
    pub fn choose(&mut self, input: &Input) -> Result<Vec<Rc<Mapping>>> {
        // A delimited file's first line may be tags, so XML that will not parse may yet be known by its name.
        let namespaces = (input.format == Format::Xml).then(|| read::namespaces(input, self.options.encoding));
        let declared = namespaces.as_ref().and_then(|found| found.as_deref().ok()).unwrap_or_default();
        match (self.first(|chooser, shelf| chooser.in_pack(shelf, input, declared))?, &namespaces) {
            (Some(mappings), _) => Ok(mappings),
            (None, Some(Err(malformed))) => Err(malformed.clone()),
            (None, _) => Err(self.unknown(input, declared)?),
        }
    }

    fn in_pack(&mut self, shelf: &Shelf, input: &Input, namespaces: &[String]) -> Result<Option<Vec<Rc<Mapping>>>> {
        let (pack, wanted) = (&shelf.pack, self.options.table.as_ref());
        let offers =
            shelf.offers.iter().filter(|offer| wanted.is_none_or(|table| offer.tables().contains(table))).collect_vec();
        let taker = |namespace: &String| offers.iter().find(|offer| offer.takes_namespace(namespace));
        let mut chosen = namespaces.iter().filter_map(taker).unique_by(|offer| &offer.name).collect_vec();
        if chosen.is_empty() {
            let takers = |name: &String| offers.iter().filter(|offer| offer.takes_name(name)).collect_vec();
            chosen = input.names.iter().map(takers).find(|takers| !takers.is_empty()).unwrap_or_default();
            if chosen.len() > 1 {
                let names = in_words(chosen.iter().map(|offer| &offer.name), "and");
                return Err(Problem::new(format!("the file's name fits the mappings {names}"))
                    .hint("choose one with --mapping")
                    .failed());
            }
        }
        if !chosen.is_empty() {
            return chosen.into_iter().map(|offer| self.offered(pack, offer)).try_collect().map(Some);
        }
        let table = match wanted {
            Some(table) => pack.tables.get(table),
            None => input.names.iter().find_map(|name| table_by_name(pack, name)),
        };
        Ok(table.map(|table| self.for_table(shelf, table, input)).transpose()?.flatten().map(|mapping| vec![mapping]))
    }

    /// The table's only mapping, unless the file is in the table's own form and not in that mapping's.
    fn for_table(&mut self, shelf: &Shelf, table: &Arc<Table>, input: &Input) -> Result<Option<Rc<Mapping>>> {
        let is_xml = input.format == Format::Xml;
        let suits = |offer: &&Offer| {
            offer.tables().contains(&table.name) && (is_xml || !offer.is_xml()) && !offer.has_namespaces()
        };
        let own = self.cached([&shelf.pack.name, &table.name, ""], || Mapping::own_form(&shelf.pack, table))?;
        let Ok(offer) = shelf.offers.iter().filter(suits).exactly_one() else { return Ok((!is_xml).then_some(own)) };
        let mapping = self.offered(&shelf.pack, offer)?;
        // What is wrong with the file shows when it is read.
        let has_header = |mapping: &Mapping, at_top| {
            let applied = self.options.applied(mapping, input);
            read::has_header(input, applied.as_ref().unwrap_or(mapping), at_top).unwrap_or(false)
        };
        // A line of tags amid other kinds of record may look like a header.
        let at_top = mapping.records.len() > 1 && mapping.headed().is_none();
        let is_own = match input.format {
            Format::Xml => false,
            Format::Text => !has_header(&mapping, false) && has_header(&own, at_top),
            _ => {
                mapping.headed().is_none()
                    || mapping.records.len() > 1
                    || (!has_header(&mapping, false) && has_header(&own, false))
            }
        };
        Ok(Some(if is_own { own } else { mapping }))
    }

    fn unknown(&mut self, input: &Input, namespaces: &[String]) -> Result<Error> {
        let (front, wanted) = (self.front()?, self.options.table.as_ref());
        let tables = || front.pack.tables.keys().map(String::as_str);
        let is_known = |_: &mut Self, shelf: &Shelf| Ok(wanted.filter(|table| shelf.pack.tables.contains_key(*table)));
        if let (Some(table), None) = (wanted, self.first(is_known)?) {
            return Ok(Problem::new(format!("--table: there is no table {table}"))
                .maybe_hint(suggest(table, tables()))
                .refused());
        }
        if input.format == Format::Xml {
            let own = namespaces.iter().filter(|namespace| !namespace.contains("www.w3.org"));
            let has = if own.clone().count() == 0 {
                "no namespace".into()
            } else {
                format!("the namespace {}", in_words(own, "and"))
            };
            let into = wanted.map(|table| format!(" into {table}")).unwrap_or_default();
            let known = in_words(front.offers.iter().filter(|offer| offer.is_xml()).map(|offer| &offer.name), "or");
            let hint = if known.is_empty() {
                "write one and give it with --mapping".into()
            } else {
                format!("--mapping takes {known}, or a file of your own")
            };
            return Ok(Problem::new(format!("no mapping reads XML with {has}{into}")).hint(hint).failed());
        }
        let Some(name) = input.names.first() else {
            return Ok(Error::refused("it has no name to tell its table by, so it needs --table or --mapping"));
        };
        let stem = name
            .split(|c: char| c == '.' || c.is_ascii_digit())
            .next()
            .unwrap_or(name)
            .trim_end_matches(['_', '-', ' ']);
        let hint = match nearest(stem, tables()) {
            Some(table) => format!("did you mean {table}? Rename the file, or give --table {table}"),
            None => format!("rename it, or give --mapping or --table with one of {}", tables().join(", ")),
        };
        Ok(Problem::new("the file's name does not start with the name of a table").hint(hint).refused())
    }
}

/// The table with the longest name that the file's starts with.
fn table_by_name<'p>(pack: &'p Pack, file: &str) -> Option<&'p Arc<Table>> {
    let file = file.to_lowercase().replace(['-', ' '], "_");
    pack.tables.values().filter(|table| file.starts_with(&table.name)).max_by_key(|table| table.name.len())
}
