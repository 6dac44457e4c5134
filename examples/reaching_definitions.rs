//! Use-definition chains and live variables on a flow graph with nested loops: one analysis that runs
//! forwards on bit sets, and one that runs backwards on sets.

use rmbf::fixpoint::{BitSet, Lattice, Set, Solver, Values};

/// Each statement, with the statements that may follow it. Variables are single letters.
const PROGRAM: [(&str, &[u32]); 9] = [
    ("s = 0", &[1]),
    ("i = 0", &[2]),
    ("while i < 9", &[3, 8]),
    ("  j = 0", &[4]),
    ("  while j < i", &[5, 7]),
    ("    s = s + j", &[6]),
    ("    j = j + 1", &[4]),
    ("  i = i + 1", &[2]),
    ("return s", &[]),
];

const LINES: std::ops::Range<u32> = 0..PROGRAM.len() as u32;

fn successors(line: u32) -> &'static [u32] {
    PROGRAM[line as usize].1
}

fn defined(line: u32) -> Option<&'static str> {
    PROGRAM[line as usize].0.split_once('=').map(|(variable, _)| variable.trim())
}

fn used(line: u32) -> impl Iterator<Item = &'static str> {
    let text = PROGRAM[line as usize].0;
    let right = text.split_once('=').map_or(text, |(_, right)| right);
    right.split(' ').filter(|word| matches!(word.as_bytes(), [b'a'..=b'z']))
}

fn definitions_of(variable: &str) -> BitSet {
    LINES.filter(|&line| defined(line) == Some(variable)).collect()
}

/// The definitions that reach the start of a line.
fn reaching(&line: &u32, values: &Values<u32, BitSet>) -> BitSet {
    let after = |from| {
        let mut set = values.get(from).clone();
        if let Some(variable) = defined(from) {
            set = set.minus(&definitions_of(variable));
            set.insert(from);
        }
        set
    };
    let predecessors = LINES.filter(|&from| successors(from).contains(&line));
    predecessors.fold(BitSet::new(), |set, from| set.join(&after(from)))
}

/// The variables that are live at the start of a line.
fn live(&line: &u32, values: &Values<u32, Set<&'static str>>) -> Set<&'static str> {
    let after = successors(line).iter().fold(Set::new(), |set, &next| set.join(values.get(next)));
    after.minus(&defined(line).into_iter().collect()).join(&used(line).collect())
}

fn table() -> rmbf::Result<String> {
    let (mut reaching, mut live) = (Solver::new(reaching), Solver::new(live));
    let mut table = String::from("   statement      live before      uses defined at\n");
    for line in LINES {
        let live = format!("{:?}", live.eval(line)?.value());
        let mut row = format!("{line}  {:15}{live:17}", PROGRAM[line as usize].0);
        for variable in used(line) {
            let chain = definitions_of(variable).meet(reaching.eval(line)?.value());
            row += &format!("{variable} {chain:?}  ");
        }
        table = table + row.trim_end() + "\n";
    }
    Ok(table)
}

fn main() -> rmbf::Result<()> {
    print!("{}", table()?);
    Ok(())
}

#[test]
fn definitions_and_uses_travel_round_both_loops() {
    let expected = r#"   statement      live before      uses defined at
0  s = 0          {}
1  i = 0          {"s"}
2  while i < 9    {"i", "s"}       i {1, 7}
3    j = 0        {"i", "s"}
4    while j < i  {"i", "j", "s"}  j {3, 6}  i {1, 7}
5      s = s + j  {"i", "j", "s"}  s {0, 5}  j {3, 6}
6      j = j + 1  {"i", "j", "s"}  j {3, 6}
7    i = i + 1    {"i", "s"}       i {1, 7}
8  return s       {"s"}            s {0, 5}
"#;
    assert_eq!(table().unwrap(), expected);
}
