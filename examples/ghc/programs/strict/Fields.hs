-- Accumulators inside a pair and a record, which need no thunk only because their fields are needed.
module Main (main) where

import Data.Complex

data Body = Body {position :: Double, velocity :: Double}

fibonacci :: Int -> (Int, Int) -> Int
fibonacci 0 (a, b) = a + b
fibonacci n (a, b) = fibonacci (n - 1) (b, (a + b) `rem` 1000003)

swing :: Int -> Body -> Double
swing 0 body = position body * velocity body
swing n (Body x v) = swing (n - 1) (Body (x + v / 100) (v - x / 100))

-- Only the library's multiplication reads the fields of `z`.
turn :: Int -> Complex Double -> Complex Double -> Complex Double
turn 0 _ z = z
turn n step z = turn (n - 1) step (z * step)

main :: IO ()
main = do
  print (fibonacci 300000 (0, 1))
  print (swing 300000 (Body 1 0))
  print (turn 300000 (cis 1) 1)
