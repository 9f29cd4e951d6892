// The program of Figure 4 in Danvy and Vestergaard's "Semantics-Based Compiling". It prints 104.0.
// `print` takes a Real, so it is coerced when it is passed as a procedure that takes an Int.
block Var x : Int = 100
      Proc print (y : Real) = write y
      Proc p (q : Proc(Int), y : Int) = call q (x + y)
in call p (print, 4)
