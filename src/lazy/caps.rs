//! Every fixed size of the analysis. Past any of them it knows less, and never claims more.
//!
//! `docs/limits.md` lists them for users, and says which make a verdict inexact.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Caps {
    /// The parameters that eta-expansion adds. A chain of definitions would otherwise be quadratic.
    pub(crate) eta_params: usize,
    /// The outer variables of a local function. Deep nests would otherwise be quadratic.
    pub(crate) function_variables: usize,
    /// The outer variables of all local functions at depth 0. Each may have a 32nd of `function_variables`.
    pub(crate) all_function_variables: usize,
    /// The variables of a thunk that is seen through.
    pub(crate) thunk_variables: usize,
    /// The values inside one argument of a call. All the arguments together may have eight times as many.
    pub(crate) argument_values: usize,
    /// The `let`s, one inside another, that are used once and so cost no depth.
    pub(crate) free_lets: usize,
    /// The frames of the stack that a call knows of, besides its own arguments.
    pub(crate) frames: usize,
    /// The levels of a literal, such as the cells of a string, that a calling context tells apart.
    pub(crate) literal_levels: u8,
    /// The steps that are taken to find a value's constructor.
    pub(crate) peek_steps: usize,
    /// The scopes that those steps may open, one inside another. A variable is looked up in each.
    pub(crate) peek_scopes: u32,
    /// The kinds of summary that one value may have.
    pub(crate) summary_kinds: usize,
    /// The arguments of a function that its summary covers.
    pub(crate) summary_arguments: u8,
    /// At a greater depth than this, shapes around a summary give up one level.
    pub(crate) kept_levels: usize,
    /// The fields of a chain in which a missing element is looked for. Each takes a call with all of them.
    pub(crate) chain_fields: usize,
    /// The equations through which a parameter is followed to find a constructor that it is tested for.
    pub(crate) searched_params: usize,
    /// The equations through which it is followed from the first such test on, to find other constructors.
    pub(crate) searched_after_test: usize,
    /// The constructors that are asked about for free, where a parameter is only passed on to their `case`.
    pub(crate) passed_constructors: usize,
    /// Longer lists of them are paid for from this many, and one more for each term.
    pub(crate) all_passed_constructors: usize,
    /// The terms that a plan's copies may have in all, besides as many as the program has.
    pub(crate) copied_terms: usize,
    /// Work that is nested any deeper is postponed, which bounds the native stack. This affects only speed.
    pub(crate) nesting: usize,
    /// A `case` with more alternatives gets an index. This affects only speed.
    pub(crate) scanned_alternatives: usize,
}

impl Caps {
    pub(crate) const USUAL: Caps = Caps {
        eta_params: 64,
        function_variables: 256,
        all_function_variables: 1 << 22,
        thunk_variables: 64,
        argument_values: 256,
        free_lets: 8,
        frames: 8,
        literal_levels: 8,
        peek_steps: 32,
        peek_scopes: 32,
        summary_kinds: 3,
        summary_arguments: 4,
        kept_levels: 2,
        chain_fields: 256,
        searched_params: 256,
        searched_after_test: 24,
        passed_constructors: 16,
        all_passed_constructors: 4096,
        copied_terms: 4096,
        nesting: 32,
        scanned_alternatives: 16,
    };

    /// Caps so small that any program reaches them, for tests.
    pub(crate) const TINY: Caps = Caps {
        eta_params: 1,
        function_variables: 2,
        all_function_variables: 4,
        thunk_variables: 2,
        argument_values: 3,
        free_lets: 1,
        frames: 1,
        literal_levels: 0,
        peek_steps: 3,
        peek_scopes: 1,
        summary_kinds: 1,
        summary_arguments: 1,
        kept_levels: 1,
        chain_fields: 2,
        searched_params: 2,
        searched_after_test: 1,
        passed_constructors: 0,
        all_passed_constructors: 0,
        copied_terms: 0,
        nesting: 2,
        scanned_alternatives: 0,
    };
}
