//! The steps from one text to one module.

use super::actions::Reader;
use super::lexer::Lexed;
use super::resolve::{Import, Resolved, resolve};
use super::warnings::{self, Context};
use super::{conditionals, control, dialects, grammar, layout, mistakes};
use crate::error::{Error, ErrorKind, Result};
use crate::lazy::terms::link::link;
use crate::lazy::terms::modules::{Modules, is_capitalised};
use crate::lazy::terms::program::{Node, Origin, Program};
use crate::lazy::terms::scope;
use crate::lazy::terms::texts::OWN_TEXT;
use crate::syntax::source::{Message, Source, Span};
use crate::system::ticked;

pub(super) fn unlinked(text: &str, modules: &mut Modules) -> Result<Program> {
    let mut reader = read(text, modules)?;
    let mistake = scope::check(&mut reader.program).err();
    finish(reader, mistake)
}

pub(super) fn linked(text: &str, mut modules: Modules) -> Result<Program> {
    let mut reader = read(text, &mut modules)?;
    let contradicted = match link(&mut reader.program, modules) {
        Ok(names) => names,
        Err(error) if error.kind() == ErrorKind::NameTaken => return Err(error),
        Err(mistake) => return finish(reader, Some(mistake)),
    };
    for name in contradicted {
        let place = reader.surface.binders.iter().find(|&&span| reader.source.name(span) == name);
        let message =
            format!("an interface is set aside, since {} meant something else in its module", ticked(&name));
        let help =
            "assume that module's `.core` file, or write its interface anew with this meaning in scope";
        reader.source.warn(place.copied().unwrap_or_default(), message, help);
    }
    finish(reader, None)
}

fn finish(
    Reader { mut source, mut program, surface, .. }: Reader,
    mistake: Option<Error>,
) -> Result<Program> {
    if let Some(mistake) = mistake {
        let span = mistake.binder().and_then(|binder| surface.binders.get(binder.id));
        let span = span.copied().unwrap_or_default();
        source.mistake(Message { span, text: mistake.to_string(), help: None });
    }
    program.texts.all.insert(OWN_TEXT, source.text.into());
    program.warnings = source.finish()?;
    Ok(program)
}

/// `then` and `else` are keywords only if the text would be refused with them as names. Both readings can succeed
/// only if `then` is bound between backticks or imported, so otherwise the reading as keywords is tried first.
fn read<'t>(text: &'t str, modules: &mut Modules) -> Result<Reader<'t>> {
    let source = Source::new(text)?;
    let mut lexed = Lexed::of(text);
    if !conditionals::mark(text, &mut lexed.code) {
        return read_tokens(source, &lexed, modules);
    }
    let as_names = |modules: &mut Modules| read_tokens(Source::new(text)?, &Lexed::of(text), modules);
    if text.contains("`then`") || modules.lookup("then").is_some() {
        return as_names(modules).or_else(|_| read_tokens(source, &lexed, modules));
    }
    read_tokens(source, &lexed, modules).or_else(|refusal| as_names(modules).map_err(|_| refusal))
}

fn read_tokens<'t>(source: Source<'t>, lexed: &Lexed, modules: &mut Modules) -> Result<Reader<'t>> {
    let (text, mut reader) = (source.text, Reader::new(source));
    let mut start = 0;
    while let Err(error) =
        grammar::ProgramParser::new().parse(&mut reader, layout::tokens(text, &lexed.code, start))
    {
        match mistakes::recover(&mut reader.source, &lexed.code, start, error) {
            Some(next) if !reader.source.is_full() => start = next,
            _ => break,
        }
    }
    let Resolved { imports, unseen } = resolve(&mut reader);
    let Reader { source, program, surface, .. } = &mut reader;
    let is_unknown = |it: &&Import| it.is_evaluated && modules.lookup(program.name_of(it.binder)).is_none();
    let mut unknown: Vec<Span> = imports.iter().filter(is_unknown).map(|it| it.span).collect();
    dialects::refuse_keywords(source, program, surface, &unknown);
    if source.has_mistakes() {
        return Err(reader.source.refuse());
    }
    modules.add_constructors(program);
    unknown.retain(|&span| modules.lookup(&source.name(span)).is_none());
    warnings::warn(source, Context { program, surface, modules }, lexed, &unseen, &unknown);
    prepare_imports(program, &imports, modules);
    Ok(reader)
}

/// Of the imports that no earlier module defines, leaves the capitalised ones open, and expands `if` and `seq`.
fn prepare_imports(program: &mut Program, imports: &[Import], modules: &Modules) {
    let mut of_prelude = Vec::new();
    for &Import { binder, is_matched, .. } in imports {
        let name = program.name_of(binder);
        if modules.definition(name, modules.all.next_idx()).is_some() {
            continue;
        }
        if is_capitalised(name) {
            program.variables[binder].is_open = true;
        } else if modules.in_prelude(name).is_some() {
            if is_matched {
                // A name in a pattern cannot be the prelude's function, so it is an unknown constructor.
                let anything = program.add_term(Node::Opaque, [], []);
                program.variables[binder].origin = Origin::Constructor;
                program.add_definition(binder, anything);
            } else {
                of_prelude.push(binder);
            }
        }
    }
    control::expand(program, &of_prelude);
}
