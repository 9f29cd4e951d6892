// Two-level towers: an apply method with an apply method, and a meta-object with a meta-object.

let level = method(name) {
  method(receiver, arguments, k) {
    print(name, "runs", self)
    ba.apply(self, [receiver, arguments, k], ik)
  }
}
let first = level("level 1")
let second = level("level 2")
let double = method(n) { n * 2 }
double.apply := first
first.apply := second

print(double(21))
// expect: level 2 runs first
// expect: level 1 runs double
// expect: 42

let watcher = method(name, above) {
  new {
    metaobject = above
    lookup(selector, receiver) {
      print(name, "looks up", selector, "in", receiver)
      bmo.lookup(selector, receiver)
    }
  }
}
let upper = watcher("upper", bmo)
let lower = watcher("lower", upper)
let box = new { metaobject = lower; weight = 3 }

print(box.weight)
// expect: upper looks up lookup in lower
// expect: lower looks up weight in box
// expect: 3
