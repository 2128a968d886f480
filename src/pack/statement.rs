//! A statement: a section of rows with breaks, totals and balances, and further sections under each row.

use itertools::Itertools;

use super::{Choice, Condition, Criterion, Name, Pack, Shown, Source, Template, check_name};
use crate::yaml::{Fields, Node, Place, Problems};

/// The column in which a subtotal or total has the number of rows that it covers.
pub const RECORD_COUNT: &str = "record_count";

const KEYS: [&str; 15] = [
    "title", "columns", "carry", "heading", "note", "order", "groups", "choose", "totals", "total", "balance",
    "children", "new_page", "spaced", "where",
];
const ROOT_KEYS: [&str; 3] = ["id", "page_totals", "total_page"];
const CHILD_KEYS: [&str; 3] = ["from", "by", "when"];

#[derive(Debug)]
pub struct Section {
    pub id: String,
    pub place: Place,
    pub title: String,
    pub from: Name,
    pub condition: Condition,
    /// The columns that hold the same values as in the parent's row.
    pub by: Vec<Name>,
    /// The parent rows under which the section appears.
    pub when: Option<Condition>,
    /// Every column that its rows carry. People see the first `shown` of them.
    pub columns: Vec<Shown>,
    pub shown: usize,
    pub form: RowForm,
    pub sorting: Choice<Sorting>,
    pub totals: Vec<Name>,
    /// The caption of the row that ends the section.
    pub total: Option<Template>,
    pub balance: Option<Balance>,
    pub children: Vec<Section>,
    pub paging: Paging,
}

#[derive(Debug, Clone)]
pub enum RowForm {
    /// Cells under column headings.
    Grid,
    /// A bold line, then labels and values.
    Heading(Template),
    /// The same with a plain line.
    Note(Template),
}

#[derive(Debug, Clone, Copy)]
pub struct Paging {
    /// Each row starts a page.
    pub new_page: bool,
    /// An empty line goes between rows.
    pub spaced: bool,
    pub page_totals: bool,
    /// The total has a page of its own.
    pub total_page: bool,
}

#[derive(Debug)]
pub struct Sorting {
    /// Outermost first.
    pub groups: Vec<Group>,
    /// The groups' keys and then the rows' own order, each with whether it ascends.
    pub order: Vec<(Name, bool)>,
}

/// Neighbouring rows with the same keys.
#[derive(Debug)]
pub struct Group {
    pub id: String,
    pub by: Vec<Name>,
    pub header: Option<Template>,
    pub footer: Option<Template>,
    pub new_page: bool,
}

#[derive(Debug)]
pub struct Balance {
    /// The column that is worked out.
    pub column: Name,
    pub movement: Name,
    /// The group at which it starts afresh. `opening` and `agrees_with` are then read from that group's first row.
    pub per: Option<String>,
    pub opening: Option<Name>,
    /// What the closing balance should be.
    pub agrees_with: Option<Name>,
    pub captions: [Template; 2],
}

impl Section {
    /// The section and all those under it, parents first.
    pub fn all(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.children.iter().flat_map(Self::all)).collect()
    }

    /// The id of each kind of row that it can have.
    pub fn band_ids(&self) -> Vec<String> {
        let part = |id: &str, part: &str| format!("{id}.{part}");
        let mut ids = vec![self.id.clone()];
        ids.extend(self.total.iter().map(|_| part(&self.id, "total")));
        ids.extend(self.balance.iter().flat_map(|_| [part(&self.id, "opening"), part(&self.id, "closing")]));
        for group in self.sorting.all().flat_map(|sorting| &sorting.groups) {
            ids.extend(group.header.iter().map(|_| part(&group.id, "header")));
            ids.extend(group.footer.iter().map(|_| part(&group.id, "footer")));
        }
        ids.into_iter().unique().collect()
    }

    /// The columns that its query must give: all but the running balance.
    pub fn queried(&self) -> impl Iterator<Item = &Shown> {
        self.columns.iter().filter(|shown| self.balance.as_ref().is_none_or(|b| b.column.text != shown.name.text))
    }
}

impl Balance {
    fn read_once(&self) -> impl Iterator<Item = Name> {
        self.opening.iter().chain(&self.agrees_with).cloned()
    }
}

pub(super) struct Reader<'a> {
    pub pack: &'a Pack,
    pub criteria: &'a [Criterion],
    pub problems: &'a Problems,
}

impl Reader<'_> {
    pub fn statement(&self, node: &Node, from: &Name) -> Section {
        let root = self.section(None, node, from, 0);
        for id in root.all().into_iter().flat_map(Section::band_ids).duplicates() {
            self.problems.add(&node.place, format!("two sections or groups both make the band `{id}`"));
        }
        root
    }

    /// `id` is the section's key among its parent's `children`.
    fn section(&self, id: Option<&str>, node: &Node, parent_from: &Name, depth: usize) -> Section {
        let Self { pack, problems, .. } = *self;
        let node = pack.vocabulary.resolve(node, |_| None, problems);
        let fields = node.fields(&[&KEYS[..], if id.is_some() { &CHILD_KEYS } else { &ROOT_KEYS }].concat(), problems);
        let from = fields.get("from").and_then(|node| Name::read(node, problems));
        from.iter().for_each(|from| pack.check_relation(from, problems));
        let from = from.unwrap_or_else(|| parent_from.clone());
        let names = |list| pack.vocabulary.names(list, problems);
        let totals = names(fields.get("totals"));
        let default_total = (!totals.is_empty()).then_some("Total ({count():record})");
        let columns = self.columns(&from, fields.get("columns"));
        let mut section = Section {
            id: id.map(String::from).or_else(|| fields.text("id")).unwrap_or_else(|| "detail".into()),
            place: node.place.clone(),
            title: fields.text("title").unwrap_or_default(),
            condition: Condition::read(fields.get("where"), problems),
            by: names(id.and_then(|_| fields.required("by"))),
            when: fields.get("when").map(|when| Condition::read(Some(when), problems)),
            shown: columns.len(),
            columns: [columns, self.columns(&from, fields.get("carry"))].concat(),
            form: self.form(&fields),
            sorting: Choice::read(&node, &["order", "groups"], self.criteria, problems, |node| self.sorting(node)),
            total: self.caption(&fields, "total", default_total, true),
            balance: fields.get("balance").and_then(|node| self.balance(node)),
            children: self.children(&fields, &from, depth),
            paging: Paging {
                new_page: fields.flag("new_page"),
                spaced: fields.flag("spaced"),
                page_totals: fields.flag("page_totals"),
                total_page: fields.flag("total_page"),
            },
            totals,
            from,
        };
        self.add_needed_columns(&mut section, id.is_some());
        self.check(&section);
        section
    }

    fn children(&self, fields: &Fields, from: &Name, depth: usize) -> Vec<Section> {
        // Only a template that holds itself goes this deep.
        if depth > 8 {
            self.problems.add(fields.place(), "sections are nested more than 8 deep");
            return Vec::new();
        }
        let children = fields.entries("children").iter();
        children.map(|child| self.section(Some(&child.key), &child.value, from, depth + 1)).collect()
    }

    fn columns(&self, from: &Name, list: Option<&Node>) -> Vec<Shown> {
        let uses = self.pack.vocabulary.uses(list, self.problems).into_iter();
        uses.map(|used| self.column(from, Name { text: used.name, place: used.place }, &used.changes)).collect()
    }

    fn column(&self, from: &Name, name: Name, changes: &Node) -> Shown {
        Shown { column: self.pack.column_with(&from.text, &name.text, changes, self.problems), name, section: None }
    }

    fn form(&self, fields: &Fields) -> RowForm {
        match (self.caption(fields, "heading", None, false), self.caption(fields, "note", None, false)) {
            (Some(heading), None) => RowForm::Heading(heading),
            (None, Some(note)) => RowForm::Note(note),
            (None, None) if fields.get("columns").is_some() => RowForm::Grid,
            _ => {
                self.problems.add(fields.place(), "a section needs `columns`, or one of `heading` and `note`");
                RowForm::Grid
            }
        }
    }

    /// The text under `key`, or else `default`. `false` means none.
    fn caption(&self, fields: &Fields, key: &str, default: Option<&str>, counts: bool) -> Option<Template> {
        let place = fields.get(key).map_or(fields.place(), |node| &node.place);
        let text = fields.text(key).or(default.map(String::from)).filter(|text| text != "false")?;
        let caption = Template::parse(&text, place, self.criteria, self.problems);
        let is_allowed = |source: &Source| {
            matches!(source, Source::Column(_) | Source::Parameter(_)) || (counts && *source == Source::Count(None))
        };
        if !caption.sources().all(is_allowed) {
            self.problems.add(place, "a caption takes columns and criteria, and that of a footer or total `count()`");
        }
        Some(caption)
    }

    fn sorting(&self, node: &Node) -> Sorting {
        let Self { pack, problems, .. } = *self;
        let keys = |list: Option<&Node>| {
            pack.vocabulary.names(list, problems).into_iter().map(Name::with_direction).collect_vec()
        };
        let mut sorting = Sorting { groups: Vec::new(), order: Vec::new() };
        for group in node.get("groups").map_or(&[][..], |groups| groups.entries(problems)) {
            check_name(&group.key, &group.place, problems);
            let node = pack.vocabulary.resolve(&group.value, |_| None, problems);
            let fields = node.fields(&["by", "header", "footer", "new_page"], problems);
            let own_name = || vec![(Name { text: group.key.to_string(), place: group.place.clone() }, true)];
            let by = fields.get("by").map_or_else(own_name, |list| keys(Some(list)));
            let values = by.iter().map(|(name, _)| format!("{{{}}}", name.text)).join(" ");
            let default_footer = format!("Total for {values} ({{count():record}})");
            sorting.groups.push(Group {
                id: group.key.to_string(),
                by: by.iter().map(|(name, _)| name.clone()).collect(),
                header: self.caption(&fields, "header", None, false),
                footer: self.caption(&fields, "footer", Some(&default_footer), true),
                new_page: fields.flag("new_page"),
            });
            sorting.order.extend(by);
        }
        sorting.order.extend(keys(required(node, "order", problems)));
        sorting
    }

    fn balance(&self, node: &Node) -> Option<Balance> {
        let keys = ["column", "movement", "opening", "per", "agrees_with", "opening_caption", "closing_caption"];
        let fields = node.fields(&keys, self.problems);
        let name = |node: Option<&Node>| Name::read(node?, self.problems);
        let caption = |key, default| {
            let empty = || Template { parts: Vec::new(), place: node.place.clone() };
            self.caption(&fields, key, Some(default), false).unwrap_or_else(empty)
        };
        let (column, movement) = (name(fields.required("column")), name(fields.required("movement")));
        Some(Balance {
            column: column?,
            movement: movement?,
            per: fields.text("per"),
            opening: name(fields.get("opening")),
            agrees_with: name(fields.get("agrees_with")),
            captions: [caption("opening_caption", "Opening balance"), caption("closing_caption", "Closing balance")],
        })
    }

    /// Whatever a section names, its rows carry.
    fn add_needed_columns(&self, section: &mut Section, has_parent: bool) {
        let mut needed = [section.by.clone(), section.totals.clone()].concat();
        let mut captions = section.total.iter().collect_vec();
        if let RowForm::Heading(caption) | RowForm::Note(caption) = &section.form {
            captions.push(caption);
        }
        for group in section.sorting.all().flat_map(|sorting| &sorting.groups) {
            needed.extend(group.by.iter().cloned());
            captions.extend(group.header.iter().chain(&group.footer));
        }
        if let Some(balance) = &section.balance {
            needed.extend([balance.movement.clone(), balance.column.clone()]);
            needed.extend(balance.read_once().filter(|_| balance.per.is_some() || !has_parent));
            captions.extend(&balance.captions);
        }
        for child in &section.children {
            needed.extend(child.by.iter().cloned());
            needed.extend(child.balance.iter().filter(|balance| balance.per.is_none()).flat_map(Balance::read_once));
        }
        needed.extend(captions.into_iter().flat_map(Template::columns));
        for name in needed {
            if !section.columns.iter().any(|shown| shown.name.text == name.text) {
                section.columns.push(self.column(&section.from, name.clone(), &Node::empty(&name.place)));
            }
        }
    }

    fn check(&self, section: &Section) {
        let add = |place: &Place, message: &str| self.problems.add(place, message);
        check_name(&section.id, &section.place, self.problems);
        for shown in section.columns.iter().duplicates_by(|shown| &shown.name.text) {
            add(&shown.name.place, &format!("`{}` is in both `columns` and `carry`", shown.name.text));
        }
        for shown in
            section.columns.iter().filter(|shown| [RECORD_COUNT, "band", "row_kind"].contains(&&*shown.name.text))
        {
            add(&shown.name.place, &format!("a statement has a column `{}` of its own", shown.name.text));
        }
        if section.paging.page_totals && (section.totals.is_empty() || !matches!(section.form, RowForm::Grid)) {
            add(&section.place, "`page_totals` needs `totals`, in a section without `heading` or `note`");
        }
        let Some(balance) = &section.balance else { return };
        if section.totals.iter().any(|name| name.text == balance.column.text) {
            add(&balance.column.place, "a running balance cannot be among the `totals`");
        }
        let lacks =
            |per: &String| section.sorting.all().any(|sorting| !sorting.groups.iter().any(|group| group.id == *per));
        if balance.per.as_ref().is_some_and(lacks) {
            add(&balance.column.place, "`per` must name a group that the section has in every sort order");
        }
    }
}

fn required<'a>(node: &'a Node, key: &str, problems: &Problems) -> Option<&'a Node> {
    if node.get(key).is_none() {
        problems.add(&node.place, format!("`{key}` is missing"));
    }
    node.get(key)
}
