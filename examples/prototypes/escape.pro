// First-class continuations. Every apply method is given one, so `callcc` needs no primitive.

let callcc = method(body) {}
callcc.apply := method(receiver, arguments, k) { arguments.first.apply(receiver, [k], k) }

// At a zero it escapes, and none of the waiting multiplications happens.
let product = method(numbers) {
  callcc(method(escape) { multiply(numbers, escape) })
}
let multiply = method(numbers, escape) {
  if numbers.is-empty { 1 }
  else if numbers.first == 0 { escape.apply-cont(0) }
  else {
    let rest = multiply(numbers.rest, escape)
    print("times", numbers.first)
    numbers.first * rest
  }
}

print(product([2, 3]))
// expect: times 3
// expect: times 2
// expect: 6
print(product([2, 3, 0, 5]))    // expect: 0

// A continuation can be resumed again, after its statement has ended.
let again = none
print(100 + callcc(method(k) { again := k; 1 }))    // expect: 101
again.apply-cont(2)                                 // expect: 102
