-- Accumulators and lets that need no thunk.
module Main (main) where

sumTo :: Int -> Int -> Int
sumTo 0 total = total
sumTo n total = sumTo (n - 1) (total + n)

collatz :: Int -> Int -> Int
collatz 1 steps = steps
collatz n steps = collatz (if even n then n `quot` 2 else 3 * n + 1) (steps + 1)

longest :: Int -> Int -> Int
longest 0 best = best
longest n best = let steps = collatz n 0 in longest (n - 1) (if steps > best then steps else best)

main :: IO ()
main = print (sumTo 1000000 0) >> print (longest 20000 0)
