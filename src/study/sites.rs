//! From channels and pairs to regions, connections and the whole head.

use super::recipe::{Recipe, Regions};
use crate::measures::microstates::class_name;
use crate::measures::{Placing, Site, pairs};
use crate::numeric::mean_of;
use crate::recording::positions::Position;
use crate::recording::{Channel, ChannelKind, labels, regions};
use crate::sources::{Scheme, parcels};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Level {
    Channel,
    Region,
    Connection,
    All,
}

/// NaN is a missing value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SiteValue {
    pub name: String,
    pub level: Level,
    pub value: f64,
    /// For several channels, the most that any has.
    pub epochs: u32,
}

/// A site with the channels or pairs that it is the mean of.
type Group = (String, Level, Vec<usize>);

/// Each site above the channels, with the channels or pairs that it is the mean of.
pub struct Layout {
    of_channels: Vec<Group>,
    of_pairs: Vec<Group>,
    /// For each of those of pairs, the channels of its first region, unless both its ends are the same.
    first_ends: Vec<Option<Vec<usize>>>,
    names: Vec<String>,
}

/// Starts the name of a site that is a class of microstates.
pub(crate) const CLASS_PREFIX: &str = "class_";

/// The kind of sensor that a site is of, by the names that [`Layout::new`] gives.
pub(crate) fn kind_at(site: &str, sensors: &[Channel]) -> Option<ChannelKind> {
    let kinds = || ChannelKind::BRAIN.into_iter().filter(|&kind| sensors.iter().any(|sensor| sensor.kind == kind));
    let is_prefix = |kind: &ChannelKind| site.strip_prefix(kind.name()).is_some_and(|rest| rest.starts_with('_'));
    let own = sensors.iter().find(|sensor| sensor.name == site).map(|sensor| sensor.kind);
    own.or(kinds().skip(1).find(is_prefix)).or(kinds().next())
}

impl Layout {
    /// Kinds of sensor are never averaged together: the first has the plain names, and the others' are prefixed.
    pub fn new(sensors: &[Channel], recipe: &Recipe) -> Self {
        let mut layout = Self {
            of_channels: Vec::new(),
            of_pairs: Vec::new(),
            first_ends: Vec::new(),
            names: sensors.iter().map(|sensor| sensor.name.clone()).collect(),
        };
        let kinds = ChannelKind::BRAIN.into_iter().filter(|&kind| sensors.iter().any(|sensor| sensor.kind == kind));
        let scheme = Scheme::of(sensors);
        for (place, kind) in kinds.enumerate() {
            let name = |plain: &str| if place == 0 { plain.to_owned() } else { format!("{}_{plain}", kind.name()) };
            let rows: Vec<usize> = (0..sensors.len()).filter(|&row| sensors[row].kind == kind).collect();
            let members = |region: &str, edited: &Regions, drawn: fn(Position) -> Option<&'static str>| -> Vec<usize> {
                let belongs = |sensor: &Channel| match edited.iter().find(|(name, _)| name == region) {
                    Some((_, typed)) => typed.iter().any(|typed| labels::refers_to(typed, &sensor.name)),
                    None if scheme == Scheme::Cortex => {
                        parcels::place(&sensor.name).is_some_and(|place| parcels::LOBES[place.lobe] == region)
                    }
                    None => drawn_region(sensor, drawn) == Some(region),
                };
                rows.iter().copied().filter(|&row| belongs(&sensors[row])).collect()
            };
            let added =
                recipe.regions.iter().map(|(name, _)| name.as_str()).filter(|name| !scheme.regions().contains(name));
            for region in scheme.regions().iter().copied().chain(added) {
                let members = members(region, &recipe.regions, |position| Some(regions::of_five(position)));
                layout.of_channels.extend((!members.is_empty()).then(|| (name(region), Level::Region, members)));
            }
            layout.of_channels.push((name("all"), Level::All, rows.clone()));

            if recipe.has_pairs() {
                let between = |first: &[usize], second: &[usize]| {
                    let [first, second] = [first, second]
                        .map(|rows| (0..sensors.len()).map(|row| rows.contains(&row)).collect::<Vec<_>>());
                    let joins =
                        |(_, (a, b)): &(usize, (usize, usize))| (first[*a] && second[*b]) || (first[*b] && second[*a]);
                    pairs::all(sensors.len()).enumerate().filter(joins).map(|(pair, _)| pair).collect()
                };
                let ends =
                    scheme.ends().iter().map(|region| members(region, &recipe.connection_regions, regions::of_eight));
                let ends = Vec::from_iter(ends);
                for (a, b) in
                    scheme.connections().into_iter().filter(|_| ends.iter().any(|members| !members.is_empty()))
                {
                    layout.of_pairs.push((
                        name(&scheme.connection_name((a, b))),
                        Level::Connection,
                        between(&ends[a], &ends[b]),
                    ));
                    layout.first_ends.push((a != b).then(|| ends[a].clone()));
                }
                layout.of_pairs.push((name("all"), Level::All, between(&rows, &rows)));
                layout.first_ends.push(None);
            }
        }
        layout
    }

    pub(super) fn values(&self, placing: Placing, sites: &[Site]) -> Vec<SiteValue> {
        let named =
            |name: String, level: Level, site: &Site| SiteValue { name, level, value: site.value, epochs: site.epochs };
        let class = |site: &Site| {
            Some(named(format!("{CLASS_PREFIX}{}", class_name(*site.marks.first()? as usize)), Level::Region, site))
        };
        match placing {
            Placing::Channels => self.of_channels(sites),
            Placing::Pairs => self.of_pairs(sites),
            Placing::OrderedPairs => self.of_ordered_pairs(sites),
            Placing::WholeHead => sites.iter().map(|site| named("all".into(), Level::All, site)).collect(),
            Placing::Classes => sites.iter().filter_map(class).collect(),
            Placing::Unplaced => Vec::new(),
        }
    }

    /// A connection runs from its first region to its second. One region has no direction, and `all` is the mean size.
    fn of_ordered_pairs(&self, sites: &[Site]) -> Vec<SiteValue> {
        let firsts = Vec::from_iter(pairs::all(self.names.len()).map(|(first, _)| first));
        let mean = |((name, level, members), first_end): (&Group, &Option<Vec<usize>>)| {
            let directed = |&pair: &usize| {
                let Site { value, epochs, .. } = sites[pair];
                let value = match first_end {
                    Some(rows) if rows.contains(&firsts[pair]) => value,
                    Some(_) => -value,
                    None if *level == Level::All => value.abs(),
                    None => f64::NAN,
                };
                (value, epochs)
            };
            mean_at(name, *level, members.iter().map(directed))
        };
        self.of_pairs.iter().zip(&self.first_ends).map(mean).collect()
    }

    pub fn of_channels(&self, sites: &[Site]) -> Vec<SiteValue> {
        let own = |(name, site): (&String, &Site)| SiteValue {
            name: name.clone(),
            level: Level::Channel,
            value: site.value,
            epochs: site.epochs,
        };
        self.names.iter().zip(sites).map(own).chain(means(&self.of_channels, sites)).collect()
    }

    pub fn of_pairs(&self, sites: &[Site]) -> Vec<SiteValue> {
        means(&self.of_pairs, sites).collect()
    }

    /// Each region's channels, then all those of each kind.
    pub fn groups(&self) -> Vec<(String, Vec<usize>)> {
        self.of_channels.iter().map(|(name, _, members)| (name.clone(), members.clone())).collect()
    }
}

/// The region that a sensor's position puts it in, by one of the rules in [`regions`].
pub(crate) fn drawn_region(sensor: &Channel, rule: fn(Position) -> Option<&'static str>) -> Option<&'static str> {
    sensor.position.and_then(rule).filter(|_| !labels::is_at_an_ear(sensor))
}

fn means(groups: &[Group], sites: &[Site]) -> impl Iterator<Item = SiteValue> {
    let own = |&member: &usize| (sites[member].value, sites[member].epochs);
    groups.iter().map(move |(name, level, members)| mean_at(name, *level, members.iter().map(own)))
}

/// Each of the `values` comes with its epochs.
fn mean_at(name: &str, level: Level, values: impl Iterator<Item = (f64, u32)> + Clone) -> SiteValue {
    let known = values.filter(|(value, _)| value.is_finite());
    let (value, epochs) = (mean_of(known.clone().map(|own| own.0)), known.clone().map(|own| own.1).max());
    // Amplitudes in the average reference cancel, and would leave only their rounding to be tested.
    let size = mean_of(known.map(|own| own.0.abs())).unwrap_or(0.0);
    let value = value.map(|value| if value.abs() < 1e-12 * size { 0.0 } else { value });
    SiteValue { name: name.to_owned(), level, value: value.unwrap_or(f64::NAN), epochs: epochs.unwrap_or(0) }
}
