//! Every contestant gives the right answers at small sizes.

use clap::ValueEnum;
use rmbf_benchmarks::{Contestant, Failure, Family, Job, Question, Source, Workload};

fn job(source: &Source, scrambled: bool) -> Job {
    Workload { source: source.clone(), scrambled }.job().unwrap()
}

fn all_answer(job: &Job) {
    for contestant in Contestant::ALL {
        let run = contestant.run(&job.texts, job.question, || ()).unwrap();
        assert_eq!(run.answer, job.answer, "{contestant} on {:?}", job.texts);
    }
}

#[test]
fn families_have_the_answers_of_their_construction() {
    for &family in Family::value_variants() {
        // Pending with a list would take minutes on the larger of these.
        let sizes: &[_] = if matches!(family, Family::Nested | Family::Random) { &[4] } else { &[4, 6] };
        for &size in sizes {
            for scrambled in [false, true] {
                all_answer(&job(&Source::Member(family, size), scrambled));
            }
        }
    }
}

#[test]
fn scrambling_moves_the_parameters() {
    let source = Source::Member(Family::Pairs, 20);
    assert_ne!(job(&source, false).question, job(&source, true).question);
}

#[test]
fn the_peers_read_what_the_library_prints() {
    let text = "# a comment\n\
                `+`(x, y) = let t = x & g() in let x = t | y in x & t\n\
                g = 1\n\
                h(g, `in`) = g() & `+`(`in`, g) | h(0, `in`)";
    all_answer(&Job {
        texts: vec![text.into()],
        question: Question::Strictness,
        answer: vec![true, false, false, true],
    });
}

#[test]
fn the_peers_refuse_other_spellings() {
    for text in ["f(x, y) = x and y", "f(x) = true", "f(x, y) = x && y", "f(x) = (x", "`f(x) = x"] {
        let run = Contestant::Worklist.run(&[text], Question::Strictness, || ());
        assert_eq!(run.err(), Some(Failure::Unreadable), "{text}");
    }
}

#[test]
fn the_cases_that_break_the_papers_cache_come_out_right() {
    for text in ["both = left & right  left = right | 1  right = left", "f(x, y) = f(f(y, 1), x) | y"] {
        all_answer(&Job { texts: vec![text.into()], question: Question::Eval(0), answer: vec![true] });
    }
}
