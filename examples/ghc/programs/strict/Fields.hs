-- Accumulators inside a pair and a record, which need no thunk only because their fields are needed.
module Main (main) where

data Body = Body {position :: Double, velocity :: Double}

fibonacci :: Int -> (Int, Int) -> Int
fibonacci 0 (a, b) = a + b
fibonacci n (a, b) = fibonacci (n - 1) (b, (a + b) `rem` 1000003)

swing :: Int -> Body -> Double
swing 0 body = position body * velocity body
swing n (Body x v) = swing (n - 1) (Body (x + v / 100) (v - x / 100))

main :: IO ()
main = print (fibonacci 300000 (0, 1)) >> print (swing 300000 (Body 1 0))
