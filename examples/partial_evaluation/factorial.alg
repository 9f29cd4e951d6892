// Reads n, and prints n! twice: by recursion, and by a loop.
block Var n : Int = 0
      Func factorial (k : Int) : Int = if k < 1 then 1 else k * factorial (k - 1)
      Func product (k : Int) : Int =
        block Var soFar : Int = 1
        in while 0 < k do (soFar := soFar * k; k := k - 1)
        return soFar
in read n;
   write factorial (n);
   write product (n)
