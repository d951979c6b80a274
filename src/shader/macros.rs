//! A limit on how far GLSL's macros expand. naga has none, so macros that multiply each other would take all the memory.
//!
//! This is a dry run, which only counts. It takes every `#if` as true and, of two definitions of a name, the longer.

use std::collections::HashMap;

/// The most words and signs that a shader may be made of, with those on the way to them.
pub(super) const MOST_TOKENS: usize = 1_000_000;

struct Macro<'a> {
    /// `None` if it takes no brackets.
    parameters: Option<Vec<&'a str>>,
    body: Vec<&'a str>,
}

#[derive(Clone, Copy, PartialEq)]
enum Item<'a> {
    Token(&'a str),
    /// The file's own tokens from here on are on this line.
    Line(usize),
    /// The innermost macro's body ends here.
    End,
}

struct Expansion<'a> {
    macros: &'a HashMap<&'a str, Macro<'a>>,
    /// Those whose bodies are being read, which do not expand again.
    open: Vec<&'a str>,
    spent: usize,
    line: usize,
}

/// The line at which the macros pass the limit, if they do.
pub(super) fn overflowing_line(text: &str) -> Option<usize> {
    let (mut macros, mut items) = (HashMap::<&str, Macro>::new(), Vec::new());
    let mut lines = (1..).zip(text.lines());
    while let Some((number, mut line)) = lines.next() {
        let mut all = tokens(line);
        while line.trim_end().ends_with('\\') {
            line = lines.next().map_or("", |(_, next)| next);
            all.pop();
            all.extend(tokens(line));
        }
        let ["#", "define", name, ref rest @ ..] = all[..] else {
            items.push(Item::Line(number));
            items.extend(all.into_iter().map(Item::Token));
            continue;
        };
        // Parameters follow the name without a space.
        let has_parameters =
            rest.first().is_some_and(|it| *it == "(" && it.as_ptr() == name.as_bytes().as_ptr_range().end);
        let (parameters, body) = match rest.iter().position(|&it| it == ")").filter(|_| has_parameters) {
            Some(end) => (Some(rest[1..end].iter().copied().step_by(2).collect()), rest[end + 1..].to_vec()),
            None => (None, rest.to_vec()),
        };
        if macros.get(name).is_none_or(|known| known.body.len() < body.len()) {
            macros.insert(name, Macro { parameters, body });
        }
    }
    let mut expansion = Expansion { macros: &macros, open: Vec::new(), spent: 0, line: 1 };
    expansion.expand(items).is_none().then_some(expansion.line)
}

/// The words and the single signs of a line, without its comment.
fn tokens(line: &str) -> Vec<&str> {
    let (mut rest, mut tokens) = (line.split("//").next().unwrap_or_default().trim_start(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(rest.len());
        let (token, after) = rest.split_at(word.max(first.len_utf8()));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

impl<'a> Expansion<'a> {
    /// `None` past the limit.
    fn expand(&mut self, mut input: Vec<Item<'a>>) -> Option<Vec<Item<'a>>> {
        input.reverse();
        let mut output = Vec::new();
        while let Some(token) = self.next(&mut input) {
            self.spend(1)?;
            let is_called = input.iter().rev().find(|it| matches!(it, Item::Token(_))) == Some(&Item::Token("("));
            let found = self.macros.get(token).filter(|it| is_called || it.parameters.is_none());
            let Some(Macro { parameters, body }) = found.filter(|_| !self.open.contains(&token)) else {
                output.push(Item::Token(token));
                continue;
            };
            let arguments = if parameters.is_some() { self.arguments(&mut input)? } else { Vec::new() };
            self.open.push(token);
            input.push(Item::End);
            for &token in body.iter().rev() {
                let argument = parameters.iter().flatten().zip(&arguments).find(|(name, _)| **name == token);
                let alone = [Item::Token(token)];
                let items = argument.map_or(&alone[..], |(_, items)| items);
                self.spend(items.len())?;
                input.extend(items.iter().rev());
            }
        }
        Some(output)
    }

    /// Takes a call's brackets from the input, and expands each argument.
    fn arguments(&mut self, input: &mut Vec<Item<'a>>) -> Option<Vec<Vec<Item<'a>>>> {
        let (mut arguments, mut depth) = (Vec::<Vec<Item>>::new(), 0);
        while let Some(token) = self.next(input) {
            self.spend(1)?;
            match (token, depth) {
                ("(", 0) | (",", 1) => arguments.push(Vec::new()),
                (")", 1) => break,
                _ => arguments.last_mut()?.push(Item::Token(token)),
            }
            depth += i32::from(token == "(") - i32::from(token == ")");
        }
        arguments.into_iter().map(|argument| self.expand(argument)).collect()
    }

    fn next(&mut self, input: &mut Vec<Item<'a>>) -> Option<&'a str> {
        loop {
            match input.pop()? {
                Item::Token(token) => return Some(token),
                Item::Line(line) => self.line = line,
                Item::End => _ = self.open.pop(),
            }
        }
    }

    fn spend(&mut self, tokens: usize) -> Option<()> {
        self.spent += tokens;
        (self.spent <= MOST_TOKENS).then_some(())
    }
}
