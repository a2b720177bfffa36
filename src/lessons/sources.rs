//! The lesson on sources: one dipole, its map on the scalp, and what eLORETA makes of that.

use super::{Lesson, Sketch, noise, slider};
use crate::figures::maps::{Map, Maps};
use crate::figures::{Chart, Palette};
use crate::numeric::{add_scaled, argmax, dot, variance};
use crate::recording::positions::cosine;
use crate::recording::{Channel, labels};
use crate::report::{on_map, wording};
use crate::simulate::examples;
use crate::sources::tables::{Dipole, LEAD_FIELD};
use crate::sources::{Inverse, parcels};

/// What each larger cap adds to the 19 electrodes.
const MORE: [&str; 2] = [
    "AF3 AF4 FC5 FC1 FC2 FC6 CP5 CP1 CP2 CP6 PO3 PO4 Oz",
    "Fpz AF7 AFz AF8 F5 F1 F2 F6 FT7 FC3 FCz FC4 FT8 C5 C1 C2 C6 TP7 CP3 CPz CP4 TP8 P9 P5 P1 P2 P6 P10 PO7 POz PO8 Iz",
];
/// In ampere-metres: a few square centimetres of cortex in step.
const MOMENT: f64 = 50e-9;

pub const DIPOLE: Lesson = Lesson {
    name: "sources",
    title: "From the scalp to the cortex",
    question: "Can the scalp tell where in the brain a signal comes from?",
    explanation: "A patch of active cortex is a current dipole. The skull spreads its field over the whole scalp, and a dipole that lies along the scalp is weakest right above itself. Endless mixtures of sources give the same map, so eLORETA picks the smallest, weighted so that a lone dipole's estimate peaks at that dipole. The estimate is still wide: silent parcels light up, and the brightest may be a neighbour. That is leakage, and it is worse for deep sources and few electrodes. Here the head is known exactly, which a template never is.",
    to_try: "Turn the dipole, and watch the scalp change while the estimate's peak stays. Then move it towards the middle of the head, and add noise.",
    own: None,
    sliders: &[
        slider("cap", "Electrodes", [0.0, 2.0, 1.0], 2.0),
        slider("direction", "The dipole points", [0.0, 3.0, 1.0], 0.0),
        slider("right", "Left to right (mm)", [-70.0, 70.0, 5.0], -55.0),
        slider("forward", "Back to front (mm)", [-100.0, 70.0, 5.0], -35.0),
        slider("up", "Down to up (mm)", [-45.0, 75.0, 5.0], 35.0),
        slider("noise", "Noise, against the map", [0.0, 2.0, 0.1], 0.0),
    ],
    named_steps: &[&["19", "32", "64"], &["out of the cortex", "right", "forward", "up"]],
    draw: |settings, _| {
        let names =
            [examples::CAP].into_iter().chain(MORE).take(settings[0] as usize + 1).flat_map(|own| own.split(' '));
        let mut cap = Vec::from_iter(names.map(|name| Channel::new(name, "V", 100.0)));
        labels::place(&mut cap);
        let inverse = Inverse::shared(&cap).expect("these are standard sites");
        let nearness = |dipole: &Dipole| {
            let apart = [0, 1, 2].map(|axis| dipole.millimetres[axis] - settings[2 + axis]);
            -cosine(apart, apart)
        };
        let nearest = argmax(LEAD_FIELD.head.dipoles.iter().map(nearness));
        let dipole = &LEAD_FIELD.head.dipoles[nearest];
        let direction = match settings[1] as usize {
            0 => dipole.normal,
            axis => [1, 2, 3].map(|own| f64::from(own == axis)),
        };
        let potential = |field: &Vec<f64>| MOMENT * dot(&field[3 * nearest..], &direction);
        let mut potentials = Vec::from_iter(inverse.lead_field().iter().map(potential));
        let size = variance(&potentials).sqrt();
        add_scaled(&mut potentials, settings[5] * size, &noise(cap.len(), 1));
        let powers = inverse.parcel_powers(&Vec::from_iter(potentials.iter().map(|&own| vec![own])));
        let (peak, parcels) = (argmax(powers.iter().copied()), parcels::channels(&cap[0]));
        let shares = Vec::from_iter(powers.iter().map(|own| own / powers[peak]));

        let maps = |sites: &[Channel], values: &[f64], factor: f64, palette: Palette, unit: &str, label: &str| {
            let sensors = sites.iter().zip(values).filter_map(|(site, value)| on_map(site, factor * value, false));
            Maps::new([(Map::new("", sensors.collect(), palette, unit), format!("{label} ({unit})"))], 95.0)
        };
        let on_scalp = maps(&cap, &potentials, 1e6, Palette::Diverging, "µV", "Potential");
        let estimate = maps(&parcels, &shares, 100.0, Palette::Sequential, "%", "Power, against the highest");
        let words = |parcel: usize| wording::site(&parcels[parcel].name, crate::study::Level::Channel);
        let [right, forward, up] = dipole.millimetres;
        Sketch {
            figures: vec![
                (
                    format!("The scalp's map of the nearest dipole on the cortex, at {right}, {forward}, {up} mm."),
                    Chart::Maps(on_scalp),
                ),
                (
                    "Its estimate. The parcel that holds the dipole is outlined.".into(),
                    Chart::Maps(Maps { chosen: parcels[dipole.parcel].position, ..estimate }),
                ),
            ],
            readings: vec![
                ("The dipole lies in".into(), words(dipole.parcel)),
                ("The estimate peaks in".into(), words(peak)),
                ("Parcels above half the peak".into(), shares.iter().filter(|own| **own > 0.5).count().to_string()),
            ],
        }
    },
};
