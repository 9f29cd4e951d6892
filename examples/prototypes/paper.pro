// The three reductions of the paper. To see them:
//
//   peripaton run -m prototypes trace --only s examples/prototypes/paper.pro

let a = new {}

// A plain send reduces to baf(m, o, [a], k1), where the continuation k1 is the waiting `print`.
let m = method(x) { "m runs" }
let o = new { s = m }
print(o.s(a))   // expect: m runs

// With a custom lookup method, the reduction stops at the call of that method.
let lmo = method(selector, receiver) { bmo.lookup(selector, receiver) }
let mo = new { lookup = lmo }
o.metaobject := mo
print(o.s(a))   // expect: m runs

// With a custom apply method, the reduction ends by passing `m` to that method.
let ma = method(receiver, arguments, k) { ba.apply(self, [receiver, arguments, k], ik) }
m.apply := ma
o.metaobject := bmo
print(o.s(a))   // expect: m runs
