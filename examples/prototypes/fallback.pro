// A custom lookup: a selector that no slot has goes to the receiver's `unknown`.

let forgiving = new {
  lookup(selector, receiver) {
    if bmo.finds(selector, receiver) {
      bmo.lookup(selector, receiver)
    } else {
      // Whatever answers `apply` will do as a method, and this one takes any arguments.
      new { apply(receiver, arguments, k) { k.apply-cont(receiver.unknown(selector, arguments)) } }
    }
  }
}

let parrot = new {
  metaobject = forgiving
  greet(name) { "Hello, " + name }
  unknown(selector, arguments) { "What is " + selector + " of " + arguments + "?" }
}

print(parrot.greet("Ada"))      // expect: Hello, Ada
print(parrot.fly(1, "high"))    // expect: What is fly of [1, "high"]?

// A child has its parent's meta-object.
print(new parrot {}.sing)       // expect: What is sing of []?
