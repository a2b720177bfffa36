//! The montages, fitted to a recording's channels. As ACNS Guideline 3 asks, front lies above back and left above right.

use super::lines::{Derivation, Formula, site_of};
use super::own_montage;
use crate::prepare::{FEWEST_FOR_SPATIAL_STEPS, spline};
use crate::recording::positions::Position;
use crate::recording::{Channel, ChannelKind, DENSITY_UNIT, bipolar, labels};
use crate::text;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

const TRANSVERSE: [&[&str]; 5] = [
    &["f7", "fp1", "fp2", "f8"],
    &["f7", "f3", "fz", "f4", "f8"],
    &["t7", "c3", "cz", "c4", "t8"],
    &["p7", "p3", "pz", "p4", "p8"],
    &["p7", "o1", "o2", "p8"],
];

/// The order of a referential montage, which is that of the longitudinal one. Other electrodes follow.
const REFERENTIAL: [&[&str]; 5] = [
    &["f7", "t7", "p7"],
    &["f8", "t8", "p8"],
    &["fp1", "f3", "c3", "p3", "o1"],
    &["fp2", "f4", "c4", "p4", "o2"],
    &["fz", "cz", "pz"],
];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Montage {
    /// Every brain channel as the signal has it.
    #[default]
    Referential,
    /// Longitudinal bipolar.
    DoubleBanana,
    /// Transverse bipolar.
    Transverse,
    /// Each side against its own ear or mastoid, and the midline against both.
    Ears,
    Cz,
    Average,
    Laplacian,
    /// A chain on each line or between semicolons, with commas between its derivations: `Fp1-F7, F7-T3; Cz-A1+A2`.
    Own(String),
}

/// The channels that a montage is fitted to.
pub(super) struct Cap<'a> {
    pub channels: &'a [Channel],
    /// The usual montages take only so many of the first; the user's own may take any.
    pub usual: usize,
    pub bad: &'a [usize],
}

/// The derivations with what there is to say of them, or else why there are none.
pub(super) type Fitted = Result<(Vec<Derivation>, Vec<String>), String>;

impl Montage {
    /// Each with the word that chooses it on the command line.
    pub const USUAL: [(&'static str, Self); 7] = [
        ("referential", Self::Referential),
        ("double_banana", Self::DoubleBanana),
        ("transverse", Self::Transverse),
        ("ears", Self::Ears),
        ("cz", Self::Cz),
        ("average", Self::Average),
        ("laplacian", Self::Laplacian),
    ];

    /// One of [`Self::USUAL`] by its word; anything else is the user's own.
    pub fn parse(written: &str) -> Self {
        let usual = Self::USUAL.into_iter().find(|(word, _)| word.eq_ignore_ascii_case(written.trim()));
        usual.map_or_else(|| Self::Own(written.to_owned()), |(_, montage)| montage)
    }

    pub fn title(&self) -> &'static str {
        match self {
            Self::Referential => "Channels as they are",
            Self::DoubleBanana => "Longitudinal bipolar",
            Self::Transverse => "Transverse bipolar",
            Self::Ears => "Ear reference",
            Self::Cz => "Cz reference",
            Self::Average => "Average reference",
            Self::Laplacian => "Laplacian",
            Self::Own(_) => "The reader's own montage",
        }
    }

    pub(super) fn fit(&self, cap: &Cap) -> Fitted {
        match self {
            Self::Referential => Ok((cap.as_it_is(), Vec::new())),
            Self::Own(written) => own_montage::fit(written, cap),
            Self::DoubleBanana => cap.electrodes()?.bipolar(&bipolar::DOUBLE_BANANA),
            Self::Transverse => cap.electrodes()?.bipolar(&TRANSVERSE),
            Self::Ears => cap.electrodes()?.against_ears(),
            Self::Cz => cap.electrodes()?.against_cz(),
            Self::Average => cap.electrodes()?.against_average(),
            Self::Laplacian => cap.electrodes()?.laplacian(),
        }
    }
}

impl Cap<'_> {
    /// In a file that is bipolar already, a chain runs on while each line starts where the last one ended.
    fn as_it_is(&self) -> Vec<Derivation> {
        let is_chain = labels::is_bipolar(&self.channels[..self.usual]);
        let mut derivations: Vec<Derivation> = Vec::new();
        for (index, channel) in self.channels[..self.usual].iter().enumerate().filter(|(_, own)| own.kind.is_brain()) {
            let chain = derivations.last().map_or(0, |last| {
                last.chain
                    + usize::from(is_chain && !labels::continues(&self.channels[last.channel].name, &channel.name))
            });
            derivations.push(Derivation::difference(self.channels, chain, index, Vec::new()));
        }
        derivations
    }

    /// The EEG channels that can be subtracted from each other: the most that share a rate and a unit.
    pub fn electrodes(&self) -> Result<Electrodes<'_>, String> {
        let (channels, usual) = (self.channels, &self.channels[..self.usual]);
        if labels::is_bipolar(usual) {
            return Err("its channels are bipolar derivations already".into());
        }
        let eeg = Vec::from_iter((0..self.usual).filter(|&index| channels[index].kind == ChannelKind::Eeg));
        let alike =
            |&one: &usize| eeg.iter().copied().filter(move |&other| are_alike(&channels[one], &channels[other]));
        let indices = Vec::from_iter(eeg.iter().max_by_key(|one| alike(one).count()).into_iter().flat_map(alike));
        match indices.first().map(|&first| channels[first].unit.symbol()) {
            Some(DENSITY_UNIT) => Err("the signal is a Laplacian already".into()),
            _ if indices.len() < 2 => Err("it has under two EEG channels".into()),
            _ => {
                let sites = indices.iter().map(|&index| labels::electrode(&channels[index].name)).collect();
                Ok(Electrodes { channels, indices, sites, bad: self.bad })
            }
        }
    }
}

pub(super) fn are_alike(one: &Channel, other: &Channel) -> bool {
    one.rate == other.rate && one.unit == other.unit
}

pub(super) struct Electrodes<'a> {
    channels: &'a [Channel],
    indices: Vec<usize>,
    /// For each of those, in lower case and by today's name.
    sites: Vec<String>,
    bad: &'a [usize],
}

impl Electrodes<'_> {
    fn at(&self, site: &str) -> Option<usize> {
        let is_it = |(index, own): &(&usize, &String)| *own == site && self.channels[**index].position.is_some();
        self.indices.iter().zip(&self.sites).find(is_it).map(|(&index, _)| index)
    }

    pub fn good(&self) -> Vec<usize> {
        self.indices.iter().copied().filter(|index| !self.bad.contains(index)).collect()
    }

    /// Each electrode with the number of its chain.
    fn in_order(&self) -> Vec<(usize, usize)> {
        let chains = REFERENTIAL.iter().enumerate();
        let placed =
            chains.flat_map(|(chain, sites)| sites.iter().filter_map(move |site| Some((chain, self.at(site)?))));
        let mut ordered = Vec::from_iter(placed);
        let others = Vec::from_iter(self.indices.iter().filter(|&&index| ordered.iter().all(|own| own.1 != index)));
        ordered.extend(others.into_iter().map(|&index| (REFERENTIAL.len(), index)));
        ordered
    }

    /// Labels such as `F3-A1` and `F4-A2` say that the two do not share a reference.
    fn unlike_references(&self) -> Option<String> {
        let reference = |&index: &usize| Some(self.channels[index].name.rsplit_once('-')?.1.trim().to_uppercase());
        let placed = self.indices.iter().filter(|&&index| !labels::is_at_an_ear(&self.channels[index]));
        let references = BTreeSet::from_iter(placed.filter_map(reference));
        (references.len() > 1).then(|| {
            let names = text::list(&references);
            format!("The labels name the references {names}. A line that mixes them holds their difference too.")
        })
    }

    fn fitted(&self, derivations: Vec<Derivation>, note: Option<String>) -> Fitted {
        Ok((derivations, note.into_iter().chain(self.unlike_references()).collect()))
    }

    fn bipolar(&self, chains: &[&[&str]]) -> Fitted {
        let links =
            chains.iter().enumerate().flat_map(|(chain, sites)| sites.windows(2).map(move |link| (chain, link)));
        let derivation = |(chain, link): (usize, &[&str])| {
            Some(Derivation::difference(self.channels, chain, self.at(link[0])?, vec![self.at(link[1])?]))
        };
        let derivations = Vec::from_iter(links.filter_map(derivation));
        if derivations.is_empty() {
            return Err("it has no two neighbouring 10–20 electrodes".into());
        }
        let absent = BTreeSet::from_iter(chains.concat().into_iter().filter(|site| self.at(site).is_none()));
        let absent = text::list(absent.into_iter().map(|site| site[..1].to_uppercase() + &site[1..]));
        self.fitted(
            derivations,
            (!absent.is_empty()).then(|| format!("It has no {absent}, so their lines are missing.")),
        )
    }

    fn against_ears(&self) -> Fitted {
        let ear = |site| self.at(site).filter(|&index| labels::is_at_an_ear(&self.channels[index]));
        let ears = [["a1", "a2"], ["m1", "m2"]].into_iter().find_map(|[left, right]| Some([ear(left)?, ear(right)?]));
        let [left, right] = ears.ok_or("it has neither A1 and A2, nor M1 and M2")?;
        let derivation = |(chain, index): (usize, usize)| {
            let side = Derivation::difference(self.channels, chain, index, Vec::new()).line(self.channels, &[]).side;
            let ears =
                side.map_or(vec![left, right], |side| vec![if side == super::Side::Left { left } else { right }]);
            Derivation::difference(self.channels, chain, index, ears)
        };
        let scalp = self.in_order().into_iter().filter(|(_, index)| ![left, right].contains(index));
        self.fitted(scalp.map(derivation).collect(), None)
    }

    fn against_cz(&self) -> Fitted {
        let cz = self.at("cz").ok_or("it has no Cz")?;
        let others = self.in_order().into_iter().filter(|&(_, index)| index != cz);
        self.fitted(
            others.map(|(chain, own)| Derivation::difference(self.channels, chain, own, vec![cz])).collect(),
            None,
        )
    }

    /// Says which electrodes are not among those that are `used`.
    fn left_out(&self, of: &str, used: &[usize]) -> Option<String> {
        let others = self.indices.iter().filter(|index| !used.contains(index));
        let names = text::list(others.map(|&index| site_of(&self.channels[index])));
        (!names.is_empty()).then(|| format!("The {of} is taken without {names}."))
    }

    fn against_average(&self) -> Fitted {
        let good = Some(self.good()).filter(|good| good.len() > 1).ok_or("it has under two good EEG channels")?;
        let derivation = |(chain, channel): (usize, usize)| Derivation {
            name: format!("{}–avg", site_of(&self.channels[channel])),
            chain,
            channel,
            formula: Formula::Less(good.clone()),
        };
        self.fitted(self.in_order().into_iter().map(derivation).collect(), self.left_out("average", &good))
    }

    /// The good ones that have positions, and those.
    pub fn for_a_laplacian(&self) -> Result<(Vec<usize>, Vec<Position>), String> {
        let placed =
            Vec::from_iter(self.good().into_iter().filter_map(|own| Some((own, self.channels[own].position?))));
        match placed.len() < FEWEST_FOR_SPATIAL_STEPS {
            true => Err(format!("it has under {FEWEST_FOR_SPATIAL_STEPS} good EEG electrodes with positions")),
            false => Ok(placed.into_iter().unzip()),
        }
    }

    fn laplacian(&self) -> Fitted {
        let (good, known) = self.for_a_laplacian()?;
        let (shown, wanted): (Vec<_>, Vec<_>) =
            self.in_order().into_iter().filter_map(|own| Some((own, self.channels[own.1].position?))).unzip();
        let derivation = |((chain, channel), weights): ((usize, usize), Vec<f64>)| Derivation {
            name: format!("{} Lap", site_of(&self.channels[channel])),
            chain,
            channel,
            formula: Formula::Density(good.iter().copied().zip(weights).collect()),
        };
        let derivations = shown.into_iter().zip(spline::laplacian(&known, &wanted)).map(derivation).collect();
        self.fitted(derivations, self.left_out("Laplacian", &good))
    }
}
