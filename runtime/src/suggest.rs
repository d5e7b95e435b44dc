//! Guesses what a misspelt name was meant to be.

/// A longer name gets no suggestion, since comparing takes quadratic time.
const LONGEST: usize = 255;
const MOST_SLIPS: usize = 4;

/// The candidates that are near `name`, in any letter case, each after its number of slips.
/// One slip is allowed for every `letters_per_slip` letters.
pub fn near<'c>(
    name: &str,
    candidates: impl IntoIterator<Item = &'c str>,
    letters_per_slip: usize,
) -> Vec<(usize, &'c str)> {
    if name.len() > LONGEST {
        return Vec::new();
    }
    let name = name.to_ascii_lowercase();
    let allowed = (name.len() / letters_per_slip).clamp(1, MOST_SLIPS);
    let may_be_near = |candidate: &&str| {
        candidate.len().abs_diff(name.len()) <= allowed
            && letters_apart(&name, candidate) <= 2 * allowed
    };
    let with_distance = |it: &'c str| (strsim::osa_distance(&name, &it.to_ascii_lowercase()), it);
    let measured = candidates.into_iter().filter(may_be_near).map(with_distance);
    measured.filter(|(distance, _)| *distance <= allowed).collect()
}

/// Of candidates that are equally near, the first in the alphabet wins.
fn nearest<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    Some(near(name, candidates, 3).into_iter().min()?.1)
}

/// "did you mean `x`?", if one of `candidates` is near enough to `name`.
pub fn did_you_mean<'c>(
    name: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Option<String> {
    nearest(name, candidates).map(question)
}

/// "; did you mean `x`?" for the end of a message, or nothing.
pub fn hint<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> String {
    hint_at(nearest(name, candidates))
}

/// As [`hint`], for a name that [`near`] has found.
pub fn hint_at(meant: Option<&str>) -> String {
    meant.map(|meant| format!("; {}", question(meant))).unwrap_or_default()
}

fn question(meant: &str) -> String {
    format!("did you mean `{meant}`?")
}

/// How many letters one has and the other lacks. It is quick, and at most twice the edit distance.
/// The two cases of a letter are 32 apart, and so count as one.
fn letters_apart(a: &str, b: &str) -> usize {
    let mut surplus = [0_isize; 32];
    a.chars().for_each(|letter| surplus[letter as usize % 32] += 1);
    b.chars().for_each(|letter| surplus[letter as usize % 32] -= 1);
    surplus.iter().map(|count| count.unsigned_abs()).sum()
}
