//! The header's time stamp: a date and time in the extended format of ISO 8601.

fn days_in_month(year: u64, month: u64) -> u64 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u64::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The time stamp of so many `seconds` after 1970.
pub fn in_utc(seconds: u64) -> String {
    let mut year = 1970;
    let mut month = 1;
    let mut day = seconds / 86_400 + 1;
    while day > days_in_month(year, month) {
        day -= days_in_month(year, month);
        year += u64::from(month == 12);
        month = month % 12 + 1;
    }
    let hour = seconds / 3600 % 24;
    let minute = seconds / 60 % 60;
    format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{:02}Z", seconds % 60)
}

pub(super) fn is_valid(text: &str) -> bool {
    let Some((date, time)) = text.split_once('T') else { return false };
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    is_date(date) && is_time(time) && is_zone(zone)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The numbers between the separators, if they have exactly these widths.
fn fields<const N: usize>(text: &str, separator: char, widths: [usize; N]) -> Option<[u64; N]> {
    let mut parts = text.split(separator);
    let mut numbers = [0; N];
    for (number, width) in numbers.iter_mut().zip(widths) {
        let part = parts.next().filter(|part| part.len() == width && is_digits(part))?;
        *number = part.parse().ok()?;
    }
    parts.next().is_none().then_some(numbers)
}

fn is_date(date: &str) -> bool {
    let Some([year, month @ 1..=12, day]) = fields(date, '-', [4, 2, 2]) else { return false };
    (1..=days_in_month(year, month)).contains(&day)
}

fn is_time(time: &str) -> bool {
    let (whole, fraction) = time.split_once(['.', ',']).unwrap_or((time, "0"));
    let is_on_clock = matches!(fields(whole, ':', [2; 3]), Some([..24, ..60, ..=60] | [24, 0, 0]));
    is_on_clock && is_digits(fraction)
}

fn is_zone(zone: &str) -> bool {
    let Some(offset) = zone.strip_prefix(['+', '-']) else { return matches!(zone, "" | "Z") };
    matches!(fields(offset, ':', [2]), Some([..24]))
        || matches!(fields(offset, ':', [2, 2]), Some([..24, ..60]))
}

#[test]
fn time_stamps_follow_the_calendar() {
    assert_eq!(in_utc(0), "1970-01-01T00:00:00Z");
    assert_eq!(in_utc(1_709_251_199), "2024-02-29T23:59:59Z");
}
