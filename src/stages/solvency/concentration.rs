//! The risk of holding much of one name (Articles 182 to 187).

use std::collections::BTreeMap;

use crate::assets::{Assets, Class, Issuer, Ties};
use crate::input::name_key;
use crate::math::share;
use crate::projection::Position;
use crate::stages::shared::risks::market::Concentration;

/// The lines of one issuer group are one name for each of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NameKind {
    Ordinary,
    Covered,
    OtherSovereign,
    Building,
}

impl NameKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ordinary => "ordinary",
            Self::Covered => "covered",
            Self::OtherSovereign => "other_sovereign",
            Self::Building => "building",
        }
    }
}

pub struct Name {
    /// As its first line spells it.
    pub group: String,
    pub kind: NameKind,
    pub exposure: f64,
    /// A building has none.
    pub credit_step: Option<usize>,
    /// In euros.
    pub threshold: f64,
    /// `g·(exposure - threshold)⁺`.
    pub loss: f64,
    /// Places among the bonds, then the holdings.
    lines: Vec<usize>,
}

/// A bond or a holding that belongs to a name.
struct Line<'a> {
    place: usize,
    group: &'a str,
    kind: NameKind,
    value: f64,
    step: usize,
}

/// Member states are left out, since they lose nothing, and so are the lines with no group.
fn named_lines<'a>(assets: &'a Assets, figures: &Concentration) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    let mut add = |place, ties: &'a Ties, kind, value, step| {
        let group = ties.issuer_group.as_deref().filter(|group| !name_key(group).is_empty());
        lines.extend(group.map(|group| Line { place, group, kind, value, step }));
    };
    for (place, bond) in assets.bonds.iter().enumerate() {
        let step = bond.credit_step.map_or(figures.unrated_step, usize::from);
        let kind = match bond.issuer {
            Issuer::Sovereign => continue,
            Issuer::OtherSovereign => NameKind::OtherSovereign,
            Issuer::Covered if step <= figures.covered.last_step => NameKind::Covered,
            Issuer::Covered | Issuer::Corporate | Issuer::Infrastructure | Issuer::InfrastructureCorporate => {
                NameKind::Ordinary
            }
        };
        add(place, &bond.ties, kind, bond.market_value, step);
    }
    for (place, line) in (assets.bonds.len()..).zip(&assets.holdings) {
        let kind = if line.class == Class::Property { NameKind::Building } else { NameKind::Ordinary };
        add(place, &line.ties, kind, line.market_value, figures.unrated_step);
    }
    lines
}

/// Every name, by falling loss and then by falling exposure. Case, accents and punctuation do not tell groups apart.
pub fn names(assets: &Assets, figures: &Concentration) -> Vec<Name> {
    let total = assets.market_values().total() - assets.cash;
    let mut by_name = BTreeMap::<_, Vec<Line>>::new();
    for line in named_lines(assets, figures) {
        by_name.entry((name_key(line.group), line.kind)).or_default().push(line);
    }
    let name = |lines: Vec<Line>| {
        let (kind, exposure) = (lines[0].kind, lines.iter().map(|line| line.value).sum::<f64>());
        let mean_step = share(lines.iter().map(|line| line.value * line.step as f64).sum(), exposure);
        // Lines of one step keep it, however their mean rounds.
        let step = (mean_step - 1e-9).ceil() as usize;
        let of_step = figures.steps[step];
        let (threshold, factor) = match kind {
            NameKind::Ordinary => (of_step.threshold, of_step.factor),
            NameKind::Covered => (figures.covered.threshold, of_step.factor),
            NameKind::OtherSovereign => (of_step.threshold, of_step.other_sovereign_factor),
            NameKind::Building => (figures.building.threshold, figures.building.factor),
        };
        Name {
            group: lines[0].group.to_owned(),
            kind,
            exposure,
            credit_step: (kind != NameKind::Building).then_some(step),
            threshold: threshold * total,
            loss: factor * (exposure - threshold * total).max(0.0),
            lines: lines.iter().map(|line| line.place).collect(),
        }
    };
    let mut names: Vec<Name> = by_name.into_values().map(name).collect();
    names.sort_by(|a, b| b.loss.total_cmp(&a.loss).then(b.exposure.total_cmp(&a.exposure)));
    names
}

pub fn requirement(names: &[Name]) -> f64 {
    names.iter().map(|name| name.loss * name.loss).sum::<f64>().abs().sqrt()
}

/// The names lose the requirement in all, each in proportion to its own loss.
pub fn after_loss(base: &Position, names: &[Name]) -> Position {
    let scale = share(requirement(names), names.iter().map(|name| name.loss).sum());
    let mut position = base.clone();
    let Assets { bonds, holdings, cash: _ } = &mut position.assets;
    let of_holdings = holdings.iter_mut().map(|line| &mut line.market_value);
    let mut values: Vec<&mut f64> = bonds.iter_mut().map(|bond| &mut bond.market_value).chain(of_holdings).collect();
    for name in names {
        for place in &name.lines {
            *values[*place] *= 1.0 - share(scale * name.loss, name.exposure);
        }
    }
    position
}
