"""`:help`."""

from __future__ import annotations

from peripaton.repl.commands import COMMANDS, find_command
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import did_you_mean, quoted
from visicalc.source import Span

_OPENING = """\
Enter an expression, a class, a `def` or an `import`. `it` is the last value.

  Twice : visitor { (Int n -> n * 2) (String s -> s + s) }
  (new Twice[] 21)
"""

_LAMBDA_OPENING = r"""Enter a lambda term or a definition. `:language peripaton` leaves this prompt.

  twice = \f x.f (f x)
  :step twice twice
"""

_KEYS = """\
Tab completes. Up and Ctrl-R go back through the history. An entry goes on until
it is complete. Ctrl-C or Ctrl-D drops it, and Ctrl-C stops it if it is running."""

TOPICS = {
    "calculus": """\
Every value is a visitor, and all that a program does is make one visit another.

  Name : Parent { field; (Class -> body) }   a class, with fields and methods
  new Name[e, ...]     a value: its class's own fields first, then the parent's
  (v a)                the visitor v visits the acceptor a
  acceptor             in a method, the value that is being visited

(v a) evaluates v, then a, and then runs one of v's methods. Dispatch looks for
a method for a's class in v's class, then in its parent, and so on upward. If
there is none, it looks in the same way for one for the parent of a's class. The
search always ends, since the root, `visitor`, has (visitor -> acceptor). Try:

  True : visitor {}
  False : visitor {}
  Not : visitor { (True -> new False[]) (False -> new True[]) }
  :step (new Not[] (new Not[] new True[]))
  :dispatch Not Not""",
    "syntax": """\
  Pair : visitor { left; right; (Int n <x> -> left + n * x) }   a class
  def origin = new Pair[0, 0]       a constant
  import lists                      a module; or `import lists as l`
  (origin 2 <3>)                    an invocation, with one extra
  origin.left                       a field
  acceptor, this                    in a method: the visited, and the visitor
  visitor { (Int -> "a number") }   an anonymous visitor
  fn x <y> -> x + y                 one with a single method, for anything
  let x = 1, y = x in x + y end
  if x < 2 and not done then "yes" else "no"
  42, 1.5, "text", true, [1, 2], gensym

Inside an invocation, a comparison or leading minus needs parentheses: (f (-1)).""",
    "help": """\
A command may be shortened to its first letters, as in :q, :l, :r and :t.""",
    "load": """\
The file runs as under `peripaton run`, and its value is printed. Its classes,
constants and imports stay in scope. A .lam file's definitions go to :lambda.""",
    "reload": """\
What was entered at the prompt stays. If a file now has an error, its earlier
version stays too.""",
    "edit": """\
Starts $VISUAL or $EDITOR. A file is loaded afterwards. A definition from a file
opens that file, and one from the prompt is entered again if you change it. With
no argument, opens the last file that was loaded, or else the last entry.""",
    "classes": """\
Each class stands under its parent, with its own fields and methods. One that
has been replaced, but is still in use, is shown with its line: Shape@repl:3.""",
    "info": """\
Shows the declaration as it was written, with the comment above it. For a class
it adds what it inherits, and who visits it. For a name from the library, it
says which import provides it. An expression is evaluated, to show its class.

  :info Cons
  :info map
  :info lists""",
    "dispatch": """\
With V and A, the search for their method, in order. With V alone, its method
for each acceptor. With neither, the whole table. A constant stands for its
class. Pairs that symmetric dispatch would find ambiguous are marked.

  --full          leave nothing out of a large table""",
    "step": """\
An expression of the calculus is reduced by the paper's rule, with the redex
marked. Any other is shown as a tree of invocations. Also takes a file, or a
lambda term. At the `lam>` prompt it shows a term's beta steps, and at `per>`
the steps of the term's translation.

  --max-steps N   allow N steps (default: 1,000)
  --library       show invocations inside the standard library too
  --full          elide no term or value
  --from LANGUAGE read the argument as `lambda` or `peripaton`
  --strategy S    show beta steps: normal, applicative, name or value
  --as KIND       show beta steps, and decode the result: number or boolean
  --visitors      show the steps of the term's translation
  --letters, --recursive, --prelude   see :help language""",
    "type": """\
The classes are inferred, so the list may have some that never occur. `unknown`
stands for any class, and `no value` means that the expression cannot succeed.

  :type [1, 2.5].tail.head""",
    "time": "The time is that of the evaluation, without compiling or printing.",
    "lambda": r"""Prints the beta-normal form of a term, or of each term in a file. A definition
is kept for later terms.

  :lambda twice = \f x.f (f x)
  :lambda twice twice

  --trace                     print every beta step
  --count                     print only the number of beta steps
  --strategy S                normal, applicative, name or value
  --as number, --as boolean   decode a Church value
  --by-value                  run the paper's translation as it is
  --max-steps N               allow N reductions
  --letters, --recursive, --prelude   see :help language""",
    "translate": r"""Prints a closed lambda term, a file, or an expression with the classes that it
uses, as a whole program.

  :translate \f.\x.f x

  --to visicalc, fj, java or python   the target (default: visicalc)
  --from lambda or peripaton          how to read the argument
  --optimize                          merge identical classes and drop dead ones
  --letters, --recursive, --prelude   see :help language""",
    "language": r"""At the `lam>` prompt, entries are lambda terms and definitions, and :step shows
beta steps. With no NAME, prints the language and the options in force.

  :language lambda --prelude
  double = \n.PLUS n n
  :step --as number double 1
  :language peripaton

  --letters      a variable is one letter, so \xy.yx is \x y.y x
  --recursive    every let and definition that uses its own name is rec
  --prelude      define S, K, I, Y, TRUE, PLUS, PAIR and the like
  --strategy S   normal (the default), applicative, name or value""",
    "save": """\
A .per or .vc file gets the imports, classes and constants, and a .lam file gets
the lambda definitions. :load reads it back. With no FILE, the last one is used.

  --force   replace a file even if :save did not write it""",
    "reset": "The history stays, and so does the language of the prompt.",
    "quit": "The history is kept for the next session. To keep definitions, use :save.",
}


def help_text(topic: str, span: Span, *, for_terms: bool = False, keys: str | None = None) -> str:
    if not topic:
        lines = [f"  {command!s:<22}{command.summary}" for command in COMMANDS]
        return "\n".join([_LAMBDA_OPENING if for_terms else _OPENING, *lines, "", keys or _KEYS])
    if command := find_command(topic.removeprefix(":")):
        return f"{command}: {command.summary}\n\n{TOPICS[command.name]}"
    if topic in TOPICS:
        return TOPICS[topic]
    hint = did_you_mean(topic, TOPICS) or "`:info NAME` describes a class, constant or module"
    raise Error(Diagnostic(f"there is no help on {quoted(topic)}", span, hint))
