//! Tells names that differ on purpose, as `pump_a` and `pump_b` do, from slips. To offer one for the other would
//! change what a program says.

/// Words that number or place the members of a series.
const SERIES: [&str; 13] = [
    "i ii iii iv v vi vii viii ix x xi xii",
    "one two three four five six seven eight nine ten",
    "first second third fourth fifth sixth seventh eighth ninth tenth last",
    "alpha beta gamma delta zeta eta theta",
    "north south east west",
    "left right front rear fore aft top bottom upper lower inner outer",
    "min max mid minimum maximum minor major low high",
    "in out on off up down inlet outlet input output import export internal external",
    "old new pre post hot cold open closed",
    "mon tue wed thu fri sat sun",
    "monday tuesday wednesday thursday friday saturday sunday",
    "jan feb mar apr may jun jul aug sep oct nov dec",
    "january february march april may june july august september october november december",
];

const NEGATIONS: [&str; 7] = ["un", "in", "im", "no", "non", "not", "dis"];

pub fn are_siblings(one: &str, other: &str) -> bool {
    let (one, other) = (words(one), words(other));
    let [(indexes, stem), (other_indexes, other_stem)] =
        [&one, &other].map(|words| words.iter().map(String::as_str).partition::<Vec<_>, _>(|word| is_index(word)));
    let numbers = |indexes: &[&str]| -> Vec<String> {
        indexes.iter().filter(|word| is_number(word)).map(|word| word.trim_start_matches('0').to_owned()).collect()
    };
    let are_numbered_apart = numbers(&indexes) != numbers(&other_indexes);
    if one.concat() == other.concat() {
        return are_numbered_apart;
    }
    let letters = |indexes: &[&str]| indexes.iter().filter(|word| !is_number(word)).copied().collect::<String>();
    let are_indexed_apart = are_numbered_apart || letters(&indexes) != letters(&other_indexes);
    let negates = |long: &[String], short: &[String]| {
        long.concat().strip_suffix(&short.concat()).is_some_and(|prefix| NEGATIONS.contains(&prefix))
    };
    (are_indexed_apart && (indexes.len() == other_indexes.len() || stem.concat() == other_stem.concat()))
        || negates(&one, &other)
        || negates(&other, &one)
        || (one.len() == other.len() && one.iter().zip(&other).any(|(a, b)| are_counterparts(a, b, one.len() > 1)))
}

/// In lower case. They part at punctuation, before a capital, and between letters and digits.
fn words(name: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), '_');
    let mut letters = name.chars().peekable();
    while let Some(next) = letters.next() {
        let starts_word = last.is_lowercase() || letters.peek().is_some_and(|after| after.is_lowercase());
        let goes_on =
            last.is_alphanumeric() && last.is_numeric() == next.is_numeric() && !(next.is_uppercase() && starts_word);
        match words.last_mut() {
            _ if !next.is_alphanumeric() => {}
            Some(word) if goes_on => word.extend(next.to_lowercase()),
            _ => words.push(next.to_lowercase().collect()),
        }
        last = next;
    }
    words
}

fn is_number(word: &str) -> bool {
    word.starts_with(char::is_numeric)
}

fn is_index(word: &str) -> bool {
    is_number(word) || word.chars().count() == 1
}

/// Whether two words at one place in their names tell things apart.
fn are_counterparts(one: &str, other: &str, is_part: bool) -> bool {
    let in_series = |series: &&str| [one, other].iter().all(|word| series.split(' ').any(|member| member == *word));
    let negates = |long: &str, short: &str| long.strip_suffix(short).is_some_and(|prefix| NEGATIONS.contains(&prefix));
    let are_coded = match (one.as_bytes(), other.as_bytes()) {
        // As in `wheel_fl` and `wheel_fr`. Two letters that are swapped are a slip.
        ([a, b], [c, d]) => is_part && (a, b) != (d, c),
        ([stem @ .., b'a'..=b'd'], [other_stem @ .., b'a'..=b'd'])
        | ([stem @ .., b'x'..=b'z'], [other_stem @ .., b'x'..=b'z']) => stem == other_stem,
        _ => false,
    };
    one != other && (are_coded || SERIES.iter().any(in_series) || negates(one, other) || negates(other, one))
}

#[cfg(test)]
mod tests {
    use super::are_siblings;

    fn pairs(text: &str) -> impl Iterator<Item = (&str, &str)> {
        text.split(',').filter_map(|pair| pair.trim().split_once(' ')).flat_map(|(a, b)| [(a, b), (b, a)])
    }

    #[test]
    fn names_that_differ_in_an_index_are_siblings() {
        let text = "pump_a_failed pump_b_failed, pumpAFailed pumpBFailed, pumpa_failed pumpb_failed, a_failed b_failed,
            pump1_failed pump2_failed, goal goal2, HAZ-012 HAZ-013, cell_1_12 cell_11_2, pump_a_failed pump_b_faild,
            stage_ii stage_iii, wheel_fl wheel_fr, pump_north pump_south, monday sunday, t_min t_max, safe unsafe,
            door_locked door_unlocked, T1 T2, req_4_2 req_4_2_1, sensor_9 sensor_10, pump_a pump_1, LoadA LoadB";
        pairs(text).for_each(|(one, other)| assert!(are_siblings(one, other), "{one} {other}"));
    }

    #[test]
    fn slips_are_no_siblings() {
        let text =
            "certifed certified, pump_a_faild pump_a_failed, pumpA pump_a, pumpa pump_a, HAZ-12 HAZ-012, l0w low,
            breaks brakes, switch_no switch_on, is_okk is_ok, an and, pump1 pump_1, hazard hazards, x X";
        pairs(text).for_each(|(one, other)| assert!(!are_siblings(one, other), "{one} {other}"));
    }
}
