-- Nothing reads `count`. Unless it is dropped, it grows into a chain of thunks.
module Main (main) where

{-# NOINLINE steps #-}
steps :: Int -> Int -> Int -> Int
steps 0 acc _ = acc
steps n acc count = steps (n - 1) (acc + n) (count + n `div` 3)

main :: IO ()
main = print (steps 10000000 0 0)
