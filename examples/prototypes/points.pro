// Slots, delegation, cloning and structural reflection.

let point = new {
  x = 0
  y = 0
  move(dx, dy) { self.x := self.x + dx; self.y := self.y + dy; self }
  +(other) { self.clone.move(other.x, other.y) }
  text() { "(" + self.x + ", " + self.y + ")" }
}

// A clone has slots of its own.
let p = point.clone.move(1, 2)
print((p + p).text, point.text)         // expect: (2, 4) (0, 0)

// A child shares the slots that it inherits with its parent.
let below = new p { y = -5 }
p.x := 7
print(below.text)                       // expect: (7, -5)

let describe = method(object) {
  let i = 1
  while i <= object.size {
    print(i, object.name(i), if object.is-method(i) { "is a method" } else { object.contents(i) })
    i := i + 1
  }
}
describe(below)
// expect: 1 parent p
// expect: 2 metaobject bmo
// expect: 3 y -5
