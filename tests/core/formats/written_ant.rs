//! The small recording as ANT Neuro's `.cnt`, in both containers and with every method of compression.

use super::written::{PATIENT, microvolts};

const NAMES: [&str; 4] = ["Fp1", "Cz", "O1", "T7"];
/// The channel in each of an epoch's blocks.
const ORDER: [u16; 4] = [2, 0, 3, 1];
/// Three full epochs and one of 75 samples.
const EPOCH_LENGTH: usize = 175;

#[derive(Clone, Copy)]
enum Prediction {
    Copy = 0,
    Time = 1,
    SecondOrderTime = 2,
    Neighbour = 3,
}

/// Each epoch's predictions, block by block. Twice the neighbour is asked of the first block, which has none.
const PREDICTIONS: [[Prediction; 4]; 4] = {
    use Prediction::*;
    [
        [Copy, Time, SecondOrderTime, Neighbour],
        [Neighbour, Copy, Time, SecondOrderTime],
        [SecondOrderTime, Neighbour, Copy, Time],
        [Neighbour, Neighbour, SecondOrderTime, Time],
    ]
};

/// The bits in a full sample, in a usual residual and in an escaped one.
#[derive(Clone, Copy)]
struct Widths {
    sample: u32,
    usual: u32,
    escaped: u32,
}

fn block(samples: &[i32], neighbour: &[i32], prediction: Prediction, widths: Widths) -> Vec<u8> {
    let mut bits: Vec<u8> = Vec::new();
    let mut put = |value: i32, width: u32| bits.extend((0..width).rev().map(|bit| (value >> bit & 1) as u8));
    put(prediction as i32 + if widths.sample == 32 { 8 } else { 0 }, 4);
    if let Prediction::Copy = prediction {
        put(0, 4);
        samples.iter().for_each(|&sample| put(sample, widths.sample));
    } else {
        for width in [widths.usual, widths.escaped] {
            put(width as i32, if widths.sample == 32 { 6 } else { 4 });
        }
        put(samples[0], widths.sample);
        let change = |row: &[i32], time: usize| if time == 0 { 0 } else { row[time] - row[time - 1] };
        let escape = -1 << (widths.usual - 1);
        for time in 1..samples.len() {
            let residual = change(samples, time)
                - match prediction {
                    Prediction::SecondOrderTime => change(samples, time - 1),
                    Prediction::Neighbour => change(neighbour, time),
                    _ => 0,
                };
            if widths.usual != widths.escaped && -residual.abs() <= escape {
                put(escape, widths.usual);
                put(residual, widths.escaped);
            } else {
                put(residual, widths.usual);
            }
        }
    }
    bits.chunks(8).map(|byte| byte.iter().zip((0..8).rev()).map(|(bit, shift)| bit << shift).sum()).collect()
}

/// `word` is the bytes in a size or an offset. A microvolt is `steps` stored integers.
fn cnt(signature: &str, word: usize, steps: f64, widths: [Widths; 4]) -> Vec<u8> {
    let number = |value: usize| (value as u64).to_le_bytes()[..word].to_vec();
    let chunk = |name: &str, content: &[u8]| {
        [name.as_bytes(), &number(content.len()), content, &[0][..content.len() % 2]].concat()
    };
    let rows: Vec<Vec<i32>> =
        microvolts().iter().map(|row| row.iter().map(|value| (value * steps) as i32).collect()).collect();
    let mut data = Vec::new();
    let mut index = number(EPOCH_LENGTH);
    for (epoch, (predictions, widths)) in PREDICTIONS.into_iter().zip(widths).enumerate() {
        index.extend(number(data.len()));
        let mut neighbour = &[0; EPOCH_LENGTH][..];
        for (channel, prediction) in ORDER.into_iter().zip(predictions) {
            let samples = rows[usize::from(channel)].chunks(EPOCH_LENGTH).nth(epoch).unwrap();
            data.extend(block(samples, neighbour, prediction, widths));
            neighbour = samples;
        }
    }
    let order = ORDER.map(u16::to_le_bytes).concat();
    let samples = [b"raw3".to_vec(), chunk("chan", &order), chunk("data", &data), chunk("ep  ", &index)].concat();
    let channels = NAMES.map(|name| format!("{name} 0.5 {:e} uV REF:CPz\n", 2.0 / steps)).concat();
    let header = format!(
        "[File Version]\n4.0\n[Sampling Rate]\n100.0\n[Samples]\n600\n[Channels]\n4\n\
         [Basic Channel Data]\n;name, two factors, unit\n{channels}"
    );
    let info = format!("[StartDate]\n45000.5\n[StartFraction]\n0.25\n[SubjectName]\n{PATIENT}\n");
    let content = [
        b"CNT ".to_vec(),
        chunk("LIST", &samples),
        chunk("eeph", header.as_bytes()),
        chunk("info", info.as_bytes()),
        chunk("evt ", &[&number(100)[..], b"7\0\0\0\0\0\0\0"].concat()),
    ];
    chunk(signature, &content.concat())
}

/// The first file has 16-bit samples and the second 32-bit ones. Equal widths leave no escape.
///
/// No epoch may take much more than four bytes a sample, or ANT's own library cannot read it.
pub fn files() -> Vec<(&'static str, Vec<u8>)> {
    let widths = |sample: u32, pairs: [(u32, u32); 4]| pairs.map(|(usual, escaped)| Widths { sample, usual, escaped });
    vec![
        ("ant32.cnt", cnt("RIFF", 4, 1.0, widths(16, [(7, 11), (9, 16), (16, 16), (2, 12)]))),
        ("ant64.cnt", cnt("RF64", 8, 1024.0, widths(32, [(18, 21), (19, 32), (21, 21), (2, 22)]))),
    ]
}
