// Operators and control
print(1 + 2 * 3, 10 - 3 - 1, -7 / 2, -7 % 2, - -1)     // expect: 7 6 -4 1 1
print(not 1 < 2 or "a" < "b" and true, false and 1 / 0) // expect: true false
print([1, "a"] == [1, "a"], new {} == new {}, none != 0) // expect: true false true
print([1] + [2], [4, 5].at(2), "é\n".length, "n" + 1)   // expect: [1, 2] 5 2 n1
print(if false { 1 }, while false {}, self)             // expect: none none root
print(
  1 +
    2
)                                                       // expect: 3

// Methods keep the variables around them.
let counter = method() { let n = 0; method() { n := n + 1 } }
let one = counter()
let two = counter()
print(one(), one(), two())                              // expect: 1 2 1

// `self` is the receiver, wherever the slot was found.
let base = new { x = 1; get() { self.x } }
let child = new base { x = 2 }
let sharer = base.new-initials([["y", 3]])
sharer.x := 5
print(child.get, base.get, sharer.y, child.parent)      // expect: 2 5 3 base

let copy = base.clone
copy.x := 6
print(base.x, copy.get, copy.parent)                    // expect: 5 6 root
child.parent := new { get() { "other" } }
print(child.get)                                        // expect: other

// Structural reflection
print(base.size, base.name(4), base.contents(4))        // expect: 4 get base.get
print(base.is-method(3), base.is-method(4))             // expect: false true
base.contents-put(3, method() { 9 })
print(base.get, base.is-method(3))                      // expect: 9 true

// The kernel
print(bmo.metaobject, bmo.contents(3), bl.contents(3), ba.contents(3)) // expect: bmo bl ba ba
print(ik.contents(3), bac.contents(3), root.parent, 1.metaobject) // expect: bac ba none bmo

// Lookup makes a method for a data slot.
print(bmo.lookup("y", sharer), bmo.lookup("y", sharer)()) // expect: sharer#y 3

// A child of a method is a method.
let five = method() { 5 }
print(new five {}(), new five {}.parent)                // expect: 5 five

// An apply method that drops its continuation abandons the statement.
let abort = method() {}
abort.apply := method(receiver, arguments, k) { "gone" }
let left = print("never", abort())
print(left)                                             // expect: gone

// A continuation is an object, and one that a program made comes back as itself.
let grab = method() {}
grab.apply := method(receiver, arguments, k) { k.apply-cont(k) }
let mine = new ik { apply-cont(value) { print(value == self) } }
ba.apply(method() { grab() }, [root, [], mine], ik)     // expect: true
print(grab().parent)                                    // expect: ik
