// Prints the primes below 30. `for` is a procedure that takes the body of its loop.
block Proc for (from : Int, below : Int, body : Proc(Int)) =
        while from < below do (call body (from); from := from + 1)
      Proc sift (n : Int) =
        block Var prime : Bool = true
              Proc try (d : Int) = if n / d * d = n then prime := false else skip
        in call for (2, n, try);
           if prime then write n else skip
in call for (2, 30, sift)
