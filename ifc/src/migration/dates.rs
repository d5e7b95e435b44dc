//! Dates and times: instances in IFC2X3, and ISO 8601 text since IFC4.

use express_diff::migrate::support::MigrationDraft;
use express_runtime::{Instance, OwnedValue};

use super::{Result, all, number, one, text};

/// A date, a time, or both.
pub(super) struct Moment {
    date: Option<Date>,
    time: Option<Time>,
}

struct Date {
    year: i64,
    month: i64,
    day: i64,
}

#[derive(Default)]
struct Time {
    hour: i64,
    minute: i64,
    second: f64,
    /// Minutes ahead of UTC.
    offset: Option<i64>,
}

/// An integer attribute that is small enough for any part of a date.
fn part(instance: Instance<'_>, attribute: &str) -> Option<i64> {
    number(instance, attribute)
        .filter(|part| (0.0..10_000.0).contains(part))
        .map(|part| part as i64)
}

impl Date {
    fn of(date: Instance<'_>) -> Option<Self> {
        Some(Self {
            year: part(date, "YearComponent")?,
            month: part(date, "MonthComponent")?,
            day: part(date, "DayComponent")?,
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let parts: Vec<i64> = text.split('-').map(digits).collect::<Option<_>>()?;
        let [year, month, day] = parts[..] else { return None };
        Some(Self { year, month, day })
    }

    fn text(&self) -> String {
        format!("{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }

    fn add_to(&self, draft: &mut MigrationDraft<'_>) -> Result<OwnedValue> {
        let values = [
            ("DayComponent", self.day.into()),
            ("MonthComponent", self.month.into()),
            ("YearComponent", self.year.into()),
        ];
        add(draft, "IfcCalendarDate", &values)
    }
}

fn digits(text: &str) -> Option<i64> {
    text.parse::<u16>().ok().map(i64::from)
}

fn add(
    draft: &mut MigrationDraft<'_>,
    entity: &str,
    values: &[(&str, OwnedValue)],
) -> Result<OwnedValue> {
    Ok(OwnedValue::Reference(draft.add(entity, values, "a date or time that was text")?))
}

fn offset_of(zone: Instance<'_>) -> Option<i64> {
    let minutes = 60 * part(zone, "HourOffset")? + part(zone, "MinuteOffset").unwrap_or(0);
    Some(if text(zone, "Sense")? == "BEHIND" { -minutes } else { minutes })
}

/// `Z`, `+01:00`, `+0530` or `-05`
fn parse_offset(text: &str) -> Option<i64> {
    if text == "Z" {
        return Some(0);
    }
    let (sign, rest) = text.split_at_checked(1)?;
    let (hours, minutes) = match rest.split_once(':') {
        None if rest.len() > 2 => rest.split_at_checked(2)?,
        parts => parts.unwrap_or((rest, "0")),
    };
    let minutes = 60 * digits(hours).filter(|&hours| hours < 24)? + digits(minutes)?;
    Some(if sign == "-" { -minutes } else { minutes })
}

impl Time {
    fn of(time: Instance<'_>) -> Option<Self> {
        let summer = 60 * part(time, "DaylightSavingOffset").unwrap_or(0);
        let offset = match one(time, "Zone") {
            Some(zone) => Some(offset_of(zone)? + summer),
            None => None,
        };
        Some(Self {
            hour: part(time, "HourComponent")?,
            minute: part(time, "MinuteComponent").unwrap_or(0),
            second: number(time, "SecondComponent").unwrap_or(0.0),
            offset,
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let (clock, zone) = text.split_at(text.find(['Z', '+', '-']).unwrap_or(text.len()));
        let mut parts = clock.splitn(3, ':');
        Some(Self {
            hour: digits(parts.next()?)?,
            minute: digits(parts.next()?)?,
            second: parts
                .next()
                .unwrap_or("0")
                .parse()
                .ok()
                .filter(|it| (0.0..60.0).contains(it))?,
            offset: if zone.is_empty() { None } else { Some(parse_offset(zone)?) },
        })
    }

    fn text(&self) -> String {
        let padding = if self.second < 10.0 { "0" } else { "" };
        let clock = format!("{:02}:{:02}:{padding}{}", self.hour, self.minute, self.second);
        let Some(offset) = self.offset else { return clock };
        let sign = if offset < 0 { '-' } else { '+' };
        format!("{clock}{sign}{:02}:{:02}", offset.abs() / 60, offset.abs() % 60)
    }

    fn add_to(&self, draft: &mut MigrationDraft<'_>) -> Result<OwnedValue> {
        let mut values = vec![
            ("HourComponent", self.hour.into()),
            ("MinuteComponent", self.minute.into()),
            ("SecondComponent", self.second.into()),
        ];
        if let Some(offset) = self.offset {
            let sense = if offset < 0 { "BEHIND" } else { "AHEAD" };
            let zone = [
                ("HourOffset", (offset.abs() / 60).into()),
                ("MinuteOffset", (offset.abs() % 60).into()),
                ("Sense", OwnedValue::Enumeration(sense.to_owned())),
            ];
            values.push(("Zone", add(draft, "IfcCoordinatedUniversalTimeOffset", &zone)?));
        }
        add(draft, "IfcLocalTime", &values)
    }
}

impl Moment {
    /// From one of IFC2X3's instances.
    pub fn of(instance: Instance<'_>) -> Option<Self> {
        match &*instance.entity_name() {
            "IfcCalendarDate" => Some(Self { date: Some(Date::of(instance)?), time: None }),
            "IfcLocalTime" => Some(Self { date: None, time: Some(Time::of(instance)?) }),
            "IfcDateAndTime" => Some(Self {
                date: Some(Date::of(one(instance, "DateComponent")?)?),
                time: Some(Time::of(one(instance, "TimeComponent")?)?),
            }),
            _ => None,
        }
    }

    /// From an IfcDate or IfcDateTime.
    pub fn parse(text: &str) -> Option<Self> {
        match text.split_once('T') {
            Some((date, time)) => {
                Some(Self { date: Some(Date::parse(date)?), time: Some(Time::parse(time)?) })
            }
            None => Some(Self { date: Some(Date::parse(text)?), time: None }),
        }
    }

    /// The date, unless there is a time other than the start of the day.
    fn whole_day(&self) -> Option<&Date> {
        let is_midnight = |time: &Time| time.text() == Time::default().text();
        self.date.as_ref().filter(|_| self.time.as_ref().is_none_or(is_midnight))
    }

    /// The type that holds just this.
    pub fn type_name(&self) -> &'static str {
        match (&self.date, &self.time) {
            (Some(_), Some(_)) => "IfcDateTime",
            (Some(_), None) => "IfcDate",
            (None, _) => "IfcTime",
        }
    }

    /// As a value of the type called `ty`, if that holds all of it. A date starts at midnight.
    pub fn text_as(&self, ty: &str) -> Option<String> {
        match ty {
            "IfcDate" => Some(self.whole_day()?.text()),
            "IfcTime" if self.date.is_none() => Some(self.time.as_ref()?.text()),
            "IfcDateTime" => {
                let time = self.time.as_ref().map_or_else(|| Time::default().text(), Time::text);
                Some(format!("{}T{time}", self.date.as_ref()?.text()))
            }
            _ => None,
        }
    }

    /// Its date, as an IfcDate.
    pub fn day(&self) -> Option<String> {
        self.date.as_ref().map(Date::text)
    }

    /// As new instances for an attribute of the type called `ty`, if that holds all of it.
    pub fn add_as(&self, draft: &mut MigrationDraft<'_>, ty: &str) -> Result<Option<OwnedValue>> {
        let Some(date) = &self.date else { return Ok(None) };
        Ok(match (ty, &self.time) {
            ("IfcCalendarDate", _) if self.whole_day().is_some() => Some(date.add_to(draft)?),
            ("IfcDateTimeSelect", None) => Some(date.add_to(draft)?),
            ("IfcDateTimeSelect" | "IfcDateAndTime", time) => {
                let date = date.add_to(draft)?;
                let time = time.as_ref().unwrap_or(&Time::default()).add_to(draft)?;
                let parts = [("DateComponent", date), ("TimeComponent", time)];
                Some(add(draft, "IfcDateAndTime", &parts)?)
            }
            _ => None,
        })
    }
}

/// Text can give summer time only as a part of the zone's offset.
pub(super) fn report_summer_time(draft: &mut MigrationDraft<'_>) {
    const SUMMER: &str = "DaylightSavingOffset";
    for time in all(draft.source(), "IfcLocalTime") {
        if one(time, "Zone").is_none() && number(time, SUMMER).is_some_and(|hours| hours != 0.0) {
            draft.lost(time, SUMMER, "without a zone, the text has no place for summer time");
        }
    }
}

#[test]
fn text_survives_parsing() {
    for text in ["2024-02-29T23:59:07.5+01:00", "0987-01-02T00:00:00-03:30", "2001-12-31T10:00:59"]
    {
        assert_eq!(Moment::parse(text).unwrap().text_as("IfcDateTime").unwrap(), text);
        assert_eq!(Moment::parse(text).unwrap().text_as("IfcDate"), None);
    }
    assert_eq!(["+0530", "+0010", "-05"].map(parse_offset), [330, 10, -300].map(Some));
    for text in ["", "2024", "2024-02-29T", "2024-02-29T10:00:NaN", "2024-02-29T10:00+é", "é-1-1"]
    {
        assert!(Moment::parse(text).is_none(), "{text}");
    }
}
