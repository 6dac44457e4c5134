-- A branch that throws does not make an accumulator lazy, and the exception can still be caught.
module Main (main) where

import Control.Exception

digitSum :: Int -> Int -> Int
digitSum n total
  | n < 0 = throw Underflow
  | n == 0 = total
  | otherwise = digitSum (n `quot` 10) (total + n `rem` 10)

main :: IO ()
main = do
  print (sum [digitSum n 0 | n <- [1 .. 300000]])
  print (digitSum (-1) 0) `catch` \e -> print (e :: ArithException)
