//! What a name means.

use rmbf::lazy::{self, Options, Program};

const TEXT: &str = "\
g x = let go a = let y = a in y in
      let go b = let y = b; z = b in y in go x;
h x = let go xs = case xs of Cons y ys -> let w = y in w in go x;
k x = let y a = a in letrec ones = Cons 1 ones in let w = x in y ones;
`M.top` x = let g a = let go c = c in go a in g x;
z = 1";

/// The place of what a name means, and its equation.
fn find(name: &str) -> String {
    let program: Program = TEXT.parse().unwrap();
    match program.find(name) {
        Ok(Some(it)) => {
            let system = lazy::equations_for(&program, &Options::default(), it.equation());
            let (line, column) = (program.line(it.binder()).unwrap(), program.column(it.binder()).unwrap());
            assert_eq!(system.function(it.equation()).unwrap().line(), Some(line), "{name}");
            format!("{line}:{column} {}", it.equation())
        }
        Ok(None) => "nothing".into(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn any_path_works_and_so_does_the_name_of_an_equation() {
    for (name, meaning) in [
        ("z", "6:1 z"),
        ("go.z", "2:29 go.z"),
        ("g.go.z", "2:29 go.z"),
        ("g.go'2", "2:11 g.go'2"),
        ("go.y'2", "2:22 go.y'2"),
        ("h.go", "3:11 h.go"),
        ("h.go.w", "3:47 go.w"),
        ("h.go.xs.Cons", "3:11 h.go.xs.Cons"),
        ("k.y", "4:11 k.y"),
        ("ones", "4:29 k.ones"),
        ("k.ones.let", "4:29 k.ones.let"),
        ("top", "5:1 M.top"),
        ("M.top.g.go", "5:27 g.go'3"),
        ("1:22", "1:22 go.y"),
        ("h.y", "nothing"),
        ("9:9", "nothing"),
        ("", "nothing"),
    ] {
        assert_eq!(find(name), meaning, "{name}");
    }
}

#[test]
fn an_ambiguous_name_lists_how_to_name_each() {
    for (name, ways) in [
        ("g.go", &["1:11", "2:11"][..]),
        ("y", &["1:22", "2:22", "k.y"]),
        ("w", &["h.go.w", "k.w"]),
        ("go", &["1:11", "2:11", "h.go", "M.top.g.go"]),
    ] {
        assert_eq!(find(name), format!("`{name}` is ambiguous; name one of `{}`", ways.join("`, `")));
        assert!(ways.iter().all(|way| find(way).starts_with(char::is_numeric)), "{name}");
    }
}
