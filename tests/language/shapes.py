"""Large programs of every shape. Each takes a size, and gives a program whose value is 1."""

DEEP = {
    "groups": lambda n: "(" * n + "1" + ")" * n,
    "acceptors": lambda n: "def f = fn x -> x " + "(f " * n + "1" + ")" * n,
    "visitors": lambda n: "(" * n + "1" + " 1)" * n,
    "extras": lambda n: "(0 1 <" * n + "1" + ">)" * n,
    "lists": lambda n: "[" * n + "1" + "]" * n + ".head" * n,
    "creations": lambda n: "S : visitor { p; } " + "new S[" * n + "1" + "]" * n + ".p" * n,
    "lets": lambda n: "let x = 1 in " * n + "x" + " end" * n,
    "bound lets": lambda n: "let x = " * n + "1" + " in x end" * n,
    "functions": lambda n: "let f = " + "fn x -> " * n + "x in 1 end",
    "anonymous visitors": lambda n: "(visitor { (Int -> " * n + "1" + ") } 0)" * n,
    "inlined visitors": lambda n: (
        "(fn x -> [" + "(visitor { (Nil -> 0) (Int x -> " * n + "x" + ") } x)" * n + "].head 1)"
    ),
    "conditions": lambda n: (
        "if " * n + "true" + " then true else false" * (n - 1) + " then 1 else 0"
    ),
    "consequents": lambda n: "if true then " * n + "1" + " else 0" * n,
    "minuses": lambda n: "- - " * (n // 2) + "1",
}

LONG = {
    "else-ifs": lambda n: "if false then 0 else " * n + "1",
    "operands": lambda n: "0 + " * n + "1",
    "disjuncts": lambda n: "if " + "false or " * n + "true then 1 else 0",
    "items": lambda n: "[" + "1, " * n + "1].head",
    "bindings": lambda n: "let x = 1" + ", x = x" * n + " in x end",
    "definitions": lambda n: "".join(f"def d{index} = 1 " for index in range(n)) + "d0",
    "tail calls": lambda n: (
        "".join(
            f"def f{i} = fn x -> if x = 1 then x else (f{(i + 1) % n} x - 1) " for i in range(n)
        )
        + f"(f0 {3 * n})"
    ),
    "comments": lambda n: "/* a */ " * n + "// b\n" * n + "1",
}
