module Numbers (numbers) where

{-# NOINLINE numbers #-}
numbers :: [Int]
numbers = [1 .. 3000000]
