"""Small texts that go deep, and deep texts."""

PEANO = """
Z : visitor {}
S : visitor { n; (Pred -> n) }
Pred : visitor {}
Double : visitor { (S -> new S[new S[(new Double[] (acceptor new Pred[]))]]) }
Copy : visitor { (S -> new S[(new Copy[] (acceptor new Pred[]))]) }
CountDown : visitor { (S -> (new CountDown[] (acceptor new Pred[]))) }
"""


def numeral(n):
    return "new S[" * n + "new Z[]" + "]" * n


def power_of_two(exponent):
    """The last doubling recurses half as deep as the result."""
    return "(new Double[] " * exponent + numeral(1) + ")" * exponent
