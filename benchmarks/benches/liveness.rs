//! Live variables on flow graphs: `rmbf::fixpoint`, a worklist written for the job, and `ascent`.
//!
//! Each contestant starts from the same successor lists, and is timed until it has handed over the
//! variables live on entry to every node and freed its tables. It prints the table of `docs/fixpoint.md`.
//!
//! Every sample is a process of its own, which solves the graph several times. The *first* time pays
//! for fresh pages. How many of them a *repeat* pays for again is up to the allocator.

use fastrand::Rng;
use rmbf::fixpoint::{BitSet, Lattice, Solver};
use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

/// `defines = uses[0] op uses[1]`, then a jump to one of the successors.
struct Node {
    defines: u32,
    uses: [u32; 2],
    branch: Option<u32>,
    falls_through: bool,
}

struct FlowGraph {
    nodes: Vec<Node>,
}

impl FlowGraph {
    /// Straight code, conditionals and loops, nested up to four deep. With `one_loop`, a further loop
    /// surrounds it all, so that the graph is one strongly connected component.
    fn new(size: u32, variables: u32, one_loop: bool) -> Self {
        let mut rng = Rng::with_seed(1986);
        let mut variable = || rng.u32(..variables);
        let node = |at| Node {
            defines: variable(),
            uses: [variable(), variable()],
            branch: None,
            falls_through: at + 1 < size,
        };
        let mut graph = FlowGraph { nodes: (0..size).map(node).collect() };
        graph.nest(&mut rng, 1, size - 2, 4);
        if one_loop {
            graph.nodes[size as usize - 2].branch = Some(0);
        }
        graph
    }

    fn nest(&mut self, rng: &mut Rng, mut at: u32, end: u32, depth: u32) {
        while depth > 0 && at + 3 < end {
            let last = (at + rng.u32(2..3 << (2 * depth - 1))).min(end - 1);
            let kind = rng.u8(..3);
            if kind > 0 {
                self.nodes[at as usize].branch = Some(last + 1);
                self.nest(rng, at + 1, last, depth - 1);
            }
            if kind == 2 {
                let latch = &mut self.nodes[last as usize];
                (latch.branch, latch.falls_through) = (Some(at), false);
            }
            at = last + 1;
        }
    }

    fn successors(&self, at: u32) -> impl Iterator<Item = u32> {
        let node = &self.nodes[at as usize];
        let next = if node.falls_through { Some(at + 1) } else { None };
        next.into_iter().chain(node.branch)
    }

    /// Turns what is live after a node into what is live before it.
    fn transfer(&self, at: u32, live: &mut BitSet) {
        let node = &self.nodes[at as usize];
        live.remove(node.defines);
        node.uses.iter().for_each(|&used| live.insert(used));
    }
}

/// Takes what is live on entry to a node.
type Report<'a> = &'a mut dyn FnMut(u32, &BitSet);

fn with_rmbf(graph: &FlowGraph, report: Report) {
    let mut solver = Solver::new(|&at: &u32, live_in| {
        let mut successors = graph.successors(at);
        let first = successors.next().map_or_else(BitSet::new, |next| BitSet::clone(live_in.get(next)));
        let mut live = successors.fold(first, |live, next| live.join(live_in.get(next)));
        graph.transfer(at, &mut live);
        live
    });
    solver.eval(0).expect("the graph fits in memory");
    solver.solved().for_each(|(&at, live)| report(at, live.value()));
}

/// Dense arrays, rounds in postorder over the nodes that are flagged, and one scratch set.
fn with_worklist(graph: &FlowGraph, report: Report) {
    let size = graph.nodes.len();
    let (starts, predecessors) = predecessors(graph);
    let order = postorder(graph);
    let mut live_in = vec![BitSet::new(); size];
    let mut flagged = vec![true; size];
    let mut live = BitSet::new();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &at in &order {
            if !std::mem::take(&mut flagged[at as usize]) {
                continue;
            }
            let mut successors = graph.successors(at).map(|next| &live_in[next as usize]);
            live.clone_from(successors.next().unwrap_or(&BitSet::new()));
            for next in successors {
                live = live.join(next);
            }
            graph.transfer(at, &mut live);
            let at = at as usize;
            if live != live_in[at] {
                std::mem::swap(&mut live, &mut live_in[at]);
                let before = &predecessors[starts[at] as usize..starts[at + 1] as usize];
                before.iter().for_each(|&node| flagged[node as usize] = true);
                changed = true;
            }
        }
    }
    (0..).zip(&live_in).for_each(|(at, live)| report(at, live));
}

/// All lists of predecessors end to end, and where each starts.
fn predecessors(graph: &FlowGraph) -> (Vec<u32>, Vec<u32>) {
    let size = graph.nodes.len();
    let edges =
        || (0..size as u32).flat_map(|from| graph.successors(from).map(move |to| (from, to as usize)));
    let mut starts = vec![0; size + 1];
    edges().for_each(|(_, to)| starts[to] += 1);
    (0..size).for_each(|at| starts[at + 1] += starts[at]);
    let mut lists = vec![0; starts[size] as usize];
    edges().for_each(|(from, to)| {
        starts[to] -= 1;
        lists[starts[to] as usize] = from;
    });
    (starts, lists)
}

fn postorder(graph: &FlowGraph) -> Vec<u32> {
    let mut seen = vec![false; graph.nodes.len()];
    let (mut order, mut path) = (Vec::with_capacity(seen.len()), vec![0]);
    seen[0] = true;
    while let Some(&at) = path.last() {
        match graph.successors(at).find(|&next| !seen[next as usize]) {
            Some(next) => {
                seen[next as usize] = true;
                path.push(next);
            }
            None => order.extend(path.pop()),
        }
    }
    order
}

/// The same sets as an `ascent` lattice, which spares it a tuple for each live variable.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Live(BitSet);

impl PartialOrd for Live {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        let (below, above) = (self.0.leq(&other.0), other.0.leq(&self.0));
        if below || above { Some(above.cmp(&below)) } else { None }
    }
}

impl ascent::Lattice for Live {
    fn meet_mut(&mut self, other: Self) -> bool {
        let changes = !self.0.leq(&other.0);
        self.0 = other.0.meet(&self.0);
        changes
    }

    fn join_mut(&mut self, other: Self) -> bool {
        let changes = !other.0.leq(&self.0);
        self.0 = other.0.join(&self.0);
        changes
    }
}

fn with_ascent(graph: &FlowGraph, report: Report) {
    let nodes = || 0..graph.nodes.len() as u32;
    let before = |at: u32, mut live: BitSet| {
        graph.transfer(at, &mut live);
        Live(live)
    };
    let program = ascent::ascent_run! {
        relation edge(u32, u32) = nodes().flat_map(|at| graph.successors(at).map(move |to| (at, to))).collect();
        lattice live_in(u32, Live) = nodes().map(|at| (at, before(at, BitSet::new()))).collect();
        live_in(at, before(*at, live.0.clone())) <-- live_in(next, live), edge(at, next);
    };
    program.live_in.iter().for_each(|(at, live)| report(*at, &live.0));
}

type Contestant = fn(&FlowGraph, Report);

fn solution(graph: &FlowGraph, contestant: Contestant) -> Vec<BitSet> {
    let mut sets = vec![BitSet::new(); graph.nodes.len()];
    contestant(graph, &mut |at, live| sets[at as usize] = live.clone());
    sets
}

const CONTESTANTS: [Contestant; 3] = [with_rmbf, with_worklist, with_ascent];

/// The name, the variables, and whether one loop surrounds it all.
const SHAPES: [(&str, u32, bool); 3] =
    [("Nests", 256, false), ("One loop", 256, true), ("Nests", 1024, false)];

const SAMPLES: usize = 9;
const REPEATS: usize = 2;

fn graph(shape: usize, digits: usize) -> FlowGraph {
    FlowGraph::new(10u32.pow(digits as u32), SHAPES[shape].1, SHAPES[shape].2)
}

/// The milliseconds that each run takes in a new process.
fn sample(shape: usize, digits: usize, contestant: usize, runs: usize) -> Vec<f64> {
    let mut child = Command::new(std::env::current_exe().expect("the bench has a path"));
    let output = child.args([shape, digits, contestant, runs].map(|number| number.to_string())).output();
    let output = String::from_utf8(output.expect("the bench starts again").stdout).expect("it prints text");
    output.lines().map(|line| line.parse().expect("it prints times")).collect()
}

fn row(shape: usize, digits: usize) -> String {
    let (name, variables, _) = SHAPES[shape];
    // On the larger graphs `ascent` takes minutes.
    let has_ascent = 10u32.pow(digits as u32) * variables <= 100_000 * 256;
    let graph = graph(shape, digits);
    let expected = solution(&graph, with_worklist);
    assert!(solution(&graph, with_rmbf) == expected, "rmbf differs");
    assert!(!has_ascent || solution(&graph, with_ascent) == expected, "ascent differs");

    // The two take turns, so that a slow spell of the machine falls on both.
    let (mut first, mut repeat) = ([f64::INFINITY; 2], [f64::INFINITY; 2]);
    for contestant in (0..SAMPLES).flat_map(|_| [0, 1]) {
        let times = sample(shape, digits, contestant, 1 + REPEATS);
        first[contestant] = first[contestant].min(times[0]);
        repeat[contestant] = times[1..].iter().fold(repeat[contestant], |least, &time| least.min(time));
    }
    let [first, repeat] =
        [first, repeat].map(|[ours, theirs]| format!("{ours:.2} | {theirs:.2} | {:.2}", ours / theirs));
    let ascent = if has_ascent { format!("{:.0}", sample(shape, digits, 2, 1)[0]) } else { "not run".into() };
    format!("| {name} | {variables} | 10{} | {first} | {repeat} | {ascent} |", ["⁴", "⁵", "⁶"][digits - 4])
}

fn main() {
    let numbers: Vec<usize> = std::env::args().filter_map(|arg| arg.parse().ok()).collect();
    if let [shape, digits, contestant, runs] = numbers[..] {
        let graph = graph(shape, digits);
        for _ in 0..runs {
            let start = Instant::now();
            CONTESTANTS[contestant](&graph, &mut |at, live| _ = black_box((at, live)));
            println!("{}", start.elapsed().as_secs_f64() * 1e3);
        }
        return;
    }
    let times = |run| format!("{run}: `fixpoint` | Worklist | Ratio");
    println!("| Graph | Variables | Nodes | {} | {} | `ascent` |", times("First"), times("Repeat"));
    println!("|---|{}", "--:|".repeat(9));
    (0..SHAPES.len()).for_each(|shape| (4..=6).for_each(|digits| println!("{}", row(shape, digits))));
}
