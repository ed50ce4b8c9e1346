//! The study snapshot's file: a header, then flat arrays that are used where they lie in a memory map.
//!
//! Opening one reads the header only, so the cost of an assessment follows the payer's neighbourhood and not the file.

use crate::{
    files,
    text::{name, safe::quoted},
    Error, Result,
};
use bytemuck::{Pod, Zeroable};
use memmap2::Mmap;
use overdraft_primitives::Balance;
use overdraft_risk::{
    graph::{Graph, Node},
    interest::in_tokens,
    merit::{Dealing, Reputations, Settings},
};
use std::{fs::File, ops::Range, path::Path};

/// What a study snapshot starts with.
const MAGIC: &[u8; 8] = b"ODSTUDY\n";
const VERSION: u32 = 1;
/// Each array starts at a multiple of this.
const ALIGN: usize = 16;

const _: () = assert!(cfg!(target_endian = "little"), "the arrays are little-endian, and are not converted");

/// The arrays, in the order in which they are stored.
#[derive(Clone, Copy)]
enum Section {
    Nodes,
    Edges,
    Terms,
    /// One byte for each account: 1 if its reputation was given.
    IsGiven,
    /// Where each account's name ends in `Names`.
    NameEnds,
    Names,
    /// The accounts in the order of their names.
    ByName,
    History,
}

const SECTIONS: usize = Section::History as usize + 1;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    version: u32,
    reserved: u32,
    /// The length of each array in bytes.
    lengths: [u64; SECTIONS],
}

#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Paid = 0,
    Covered = 1,
    Defaulted = 2,
}

/// One row of history.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Past {
    pub amount: Balance,
    /// Unix seconds.
    pub time: i64,
    pub outcome: u64,
    pub payer: u32,
    pub payee: u32,
    pub reserved: u64,
}

pub(super) struct Contents<'a> {
    pub graph: Graph<'a>,
    pub names: &'a [&'a str],
    pub is_given: &'a [u8],
    pub history: &'a [Past],
}

pub(super) fn write(path: &Path, contents: &Contents<'_>) -> Result<()> {
    use bytemuck::cast_slice;
    let Contents { graph, names, is_given, history } = contents;
    let ends = names.iter().scan(0u64, |end, name| Some(*end + name.len() as u64).inspect(|next| *end = *next));
    let (ends, text): (Vec<u64>, String) = (ends.collect(), names.concat());
    let mut by_name: Vec<u32> = (0..names.len() as u32).collect();
    by_name.sort_unstable_by_key(|number| names[*number as usize]);
    let sections: [&[u8]; SECTIONS] = [
        cast_slice(graph.nodes),
        cast_slice(graph.edges),
        cast_slice(graph.terms),
        is_given,
        cast_slice(&ends),
        text.as_bytes(),
        cast_slice(&by_name),
        cast_slice(history),
    ];
    let header = Header { magic: *MAGIC, version: VERSION, reserved: 0, lengths: sections.map(|s| s.len() as u64) };
    files::write_with(path, |file| {
        [bytemuck::bytes_of(&header)].into_iter().chain(sections).try_for_each(|bytes| {
            file.write_all(bytes)?;
            file.write_all(&[0; ALIGN][..bytes.len().next_multiple_of(ALIGN) - bytes.len()])
        })
    })
}

/// An open study snapshot.
pub struct Study {
    map: Mmap,
    sections: [Range<usize>; SECTIONS],
}

fn damaged() -> Error {
    Error::Damaged("the snapshot file is cut short or".into())
}

impl Study {
    /// Opens the file at `path`.
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(Error::file(path))?;
        // SAFETY: a mapped file must not change underneath the map. This program never rewrites a snapshot in place:
        // it renames a new file over the old one.
        #[allow(unsafe_code)]
        let map = unsafe { Mmap::map(&file) }.map_err(Error::file(path))?;
        if !map.starts_with(MAGIC) {
            let how = "`overdraft snapshot import` makes one from CSV files";
            return Err(Error::Input(format!("{} is not a snapshot; {how}", path.display())));
        }
        let header: Header = bytemuck::pod_read_unaligned(map.get(..size_of::<Header>()).ok_or_else(damaged)?);
        if header.version > VERSION {
            return Err(Error::Newer { what: "snapshot", found: header.version, known: VERSION });
        }
        let mut next = size_of::<Header>();
        let sections = header.lengths.map(|length| {
            // Anything longer than the file fails the check below, and cannot overflow on the way.
            let section = next..next + length.min(map.len() as u64) as usize;
            next = section.end.next_multiple_of(ALIGN);
            section
        });
        let is_whole = header.version == VERSION && next == map.len();
        let study = Self { map, sections };
        if !is_whole || study.array::<Node>(Section::Nodes)?.len() != study.accounts() as usize + 1 {
            return Err(damaged());
        }
        Ok(study)
    }

    fn array<T: Pod>(&self, section: Section) -> Result<&[T]> {
        bytemuck::try_cast_slice(&self.map[self.sections[section as usize].clone()]).map_err(|_| damaged())
    }

    /// How many accounts it has.
    pub fn accounts(&self) -> u32 {
        self.sections[Section::IsGiven as usize].len() as u32
    }

    /// The loans, with the reputations that were given and a stranger's for the rest.
    pub fn graph(&self) -> Result<Graph<'_>> {
        Ok(Graph {
            nodes: self.array(Section::Nodes)?,
            edges: self.array(Section::Edges)?,
            terms: self.array(Section::Terms)?,
        })
    }

    /// The name of an account.
    pub fn name(&self, account: u32) -> Result<&str> {
        let (ends, text) = (self.array::<u64>(Section::NameEnds)?, self.array::<u8>(Section::Names)?);
        let end = |account: u32| ends.get(account as usize).map(|end| *end as usize);
        let range = account.checked_sub(1).map_or(Some(0), end).zip(end(account));
        range.and_then(|(start, end)| std::str::from_utf8(text.get(start..end)?).ok()).ok_or_else(damaged)
    }

    /// The account called `name`.
    pub fn find(&self, name: &str) -> Result<u32> {
        let by_name = self.array::<u32>(Section::ByName)?;
        // A stored name may itself have invisible characters around it.
        for name in [name.trim(), name::trim(name)].map(name::canonical) {
            let place = by_name.partition_point(|account| self.name(*account).is_ok_and(|other| other < &*name));
            match by_name.get(place) {
                Some(&account) if self.name(account)? == name && account < self.accounts() => return Ok(account),
                _ => {}
            }
        }
        Err(Error::Input(format!("the snapshot has no account called {}", quoted(name::trim(name)))))
    }

    /// The reputation that the imported files gave `account`, if they did.
    pub fn given_reputation(&self, account: u32) -> Result<Option<f64>> {
        let is_given = self.array::<u8>(Section::IsGiven)?.get(account as usize).ok_or_else(damaged)?;
        Ok((*is_given == 1).then_some(self.graph()?.node(account)?.probability()))
    }

    /// Reputations computed from the history and the loans, as `trusted` see them.
    pub fn reputations(&self, trusted: &[u32], settings: Settings) -> Result<Reputations> {
        let history = self.array::<Past>(Section::History)?;
        let present = history.iter().map(|past| past.time).max().unwrap_or_default();
        let to_dealing = |past: &Past| {
            let part = |outcome: Outcome| if past.outcome == outcome as u64 { in_tokens(past.amount) } else { 0.0 };
            let (good, leaned, failed) = (part(Outcome::Paid), part(Outcome::Covered), part(Outcome::Defaulted));
            let age_days = present.abs_diff(past.time) as f64 / 86_400.0;
            Dealing { debtor: past.payer, creditor: past.payee, age_days, good, leaned, failed, ..Dealing::default() }
        };
        let mut dealings: Vec<Dealing> = history.iter().map(to_dealing).collect();
        let graph = self.graph()?;
        for debtor in 0..self.accounts() {
            for edge in graph.loans_to(debtor)? {
                let loan = graph.crossing(edge)?;
                let lent = in_tokens(loan.terms.amount);
                dealings.push(Dealing { debtor, creditor: loan.lender, lent, ..Dealing::default() });
            }
        }
        Ok(Reputations::new(self.accounts(), dealings, trusted, settings))
    }

    /// The graph's accounts, with `computed` reputations wherever none was given.
    pub fn nodes_with(&self, computed: &Reputations) -> Result<Vec<Node>> {
        let mut nodes = self.graph()?.nodes.to_vec();
        for (account, node) in (0..self.accounts()).zip(&mut nodes) {
            if self.given_reputation(account)?.is_none() {
                *node = node.with_reputation(computed.reputation(account));
            }
        }
        Ok(nodes)
    }
}
