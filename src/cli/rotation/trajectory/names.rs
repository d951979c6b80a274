//! What a column holds, going by its name: `qw`, `q_RS_w []`, `pose.orientation.w`, `Time (ms)`, `yawDeg`.

use super::TimeUnit;
use crate::rotation::AngleUnit;

const QUATERNION: [&str; 9] = ["q", "quat", "quaternion", "orientation", "ori", "rot", "rotation", "att", "attitude"];
const POSITION: [&str; 8] = ["p", "t", "pos", "position", "trans", "translation", "loc", "location"];
const TIME: [&str; 7] = ["t", "time", "times", "timestamp", "timestamps", "stamp", "ts"];
const RATE: [&str; 11] =
    ["rate", "speed", "vel", "velocity", "angular", "std", "var", "cov", "covariance", "err", "error"];

/// Axes count x, y, z, w from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Time,
    /// The second half of a time that is split as in ROS.
    Nanoseconds,
    Quaternion(usize),
    /// `q0` and the like, which do not say where w is.
    Numbered,
    Position(usize),
    /// An axis alone: of the quaternion if there is a `w`, else of the position.
    Axis(usize),
    /// Roll, pitch or yaw.
    Angle(usize),
    /// An entry of a matrix, counted by rows.
    Entry(usize),
    Other,
}

pub(super) struct Name {
    pub role: Role,
    pub time_unit: Option<TimeUnit>,
    pub angle_unit: Option<AngleUnit>,
}

impl Name {
    pub(super) fn new(name: &str) -> Self {
        // ROS heads its column of nanoseconds so.
        if name.eq_ignore_ascii_case("%time") {
            return Self { role: Role::Time, time_unit: Some(TimeUnit::Ns), angle_unit: None };
        }
        let words = words(name);
        let mut words: Vec<_> = words.iter().map(String::as_str).collect();
        let last = words.last().copied().unwrap_or_default();
        let (time_unit, angle_unit) = (time_unit(last), angle_unit(last));
        if time_unit.is_some()
            || angle_unit.is_some()
            || matches!(last, "m" | "cm" | "mm" | "km" | "ft" | "meters" | "metres" | "unitless" | "none")
        {
            words.pop();
        }
        let role = match last {
            "nsec" | "nsecs" | "nanosec" => Role::Nanoseconds,
            "sec" | "secs" | "seconds" if words.is_empty() => Role::Time,
            _ => role(&words),
        };
        Self { role, time_unit, angle_unit }
    }
}

/// Splits at punctuation, before a number, and where a capital follows a small letter.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, letter) in std::iter::once(' ').chain(name.chars()).zip(name.chars()) {
        if before.is_lowercase() && letter.is_uppercase() || before.is_numeric() != letter.is_numeric() {
            spaced.push(' ');
        }
        match letter {
            '°' => spaced.push_str(" deg"),
            _ => spaced.push(if letter.is_alphanumeric() { letter } else { ' ' }),
        }
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn role(words: &[&str]) -> Role {
    let Some((&last, before)) = words.split_last() else { return Role::Other };
    let among = |list: &[&str], word: &str| list.contains(&word);
    let is_quaternion = |word: &str| among(&QUATERNION, word);
    if words.iter().any(|word| among(&RATE, word)) {
        return Role::Other;
    } else if among(&TIME, last) {
        return Role::Time;
    } else if let Some(angle) = ["roll", "pitch", "yaw"].iter().position(|&angle| angle == last) {
        return Role::Angle(angle);
    }
    match (before.last(), last.as_bytes()) {
        (Some(word), [b'0'..=b'4']) if is_quaternion(word) => return Role::Numbered,
        (Some(&("m" | "r")), [row @ b'1'..=b'3', column @ b'1'..=b'3']) => {
            return Role::Entry(usize::from((row - b'1') * 3 + column - b'1'));
        }
        _ => {}
    }
    let axis = ['x', 'y', 'z', 'w'].iter().enumerate().find_map(|(axis, &end)| Some((axis, last.strip_suffix(end)?)));
    match axis {
        Some((axis, stem)) if is_quaternion(stem) => Role::Quaternion(axis),
        Some((axis, stem)) if among(&POSITION, stem) => Role::Position(axis),
        Some((axis, "")) if before.is_empty() => Role::Axis(axis),
        Some((axis, "")) if before.iter().any(|word| is_quaternion(word)) => Role::Quaternion(axis),
        Some((axis, "")) if before.iter().any(|word| among(&POSITION, word)) => Role::Position(axis),
        _ => Role::Other,
    }
}

fn time_unit(word: &str) -> Option<TimeUnit> {
    match word.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(word) {
        "s" | "sec" | "second" => Some(TimeUnit::S),
        "ms" | "msec" | "milli" | "millisecond" => Some(TimeUnit::Ms),
        "us" | "µs" | "μs" | "usec" | "micro" | "microsecond" => Some(TimeUnit::Us),
        "ns" | "nsec" | "nano" | "nanosec" | "nanosecond" => Some(TimeUnit::Ns),
        _ => None,
    }
}

fn angle_unit(word: &str) -> Option<AngleUnit> {
    match word.trim_end_matches('s') {
        "deg" | "degree" => Some(AngleUnit::Degrees),
        "rad" | "radian" => Some(AngleUnit::Radians),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_from_real_logs_are_understood() {
        let cases: [(Role, &[&str]); 7] = [
            (Role::Quaternion(3), &["QW", "q_w", "quat.w", "quatW", "q_RS_w []", "field.pose.orientation.w"]),
            (Role::Position(0), &["tx", "p_RS_R_x [m]", "pose.position.x", "PosX"]),
            (Role::Time, &["%time", "Time (ms)", "timestamp_us", "header.stamp.sec", "t [µs]", "TimeStamp"]),
            (Role::Angle(2), &["Yaw (°)", "yawDeg", "imu.yaw"]),
            (Role::Numbered, &["q0", "q[3]"]),
            (Role::Entry(5), &["m23", "R23"]),
            (Role::Other, &["v_RS_R_x [m s^-1]", "b_w_RS_S_x [rad s^-1]", "yaw_rate", "rate_yaw", "vx", "index", ""]),
        ];
        for (role, names) in cases {
            names.iter().for_each(|name| assert_eq!(Name::new(name).role, role, "{name}"));
        }
    }
}
