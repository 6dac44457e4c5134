{-# LANGUAGE MagicHash #-}
{-# LANGUAGE UnboxedSums #-}
{-# LANGUAGE UnboxedTuples #-}

-- Arguments and fields that look needed and are not. None of these calls may evaluate `never`.
module Main (main) where

import GHC.Exts (Int (I#), tagToEnum#)
import Unsafe.Coerce (unsafeCoerce)

newtype Wrapped = Wrapped (Int, Int)

data Choice = First | Second

{-# NOINLINE firstOf #-}
firstOf :: Wrapped -> Int
firstOf (Wrapped (x, y)) = if x > 0 then x else y

{-# NOINLINE add #-}
add :: Int -> Int -> Int
add x y = x + y

{-# NOINLINE partly #-}
partly :: Int -> Int
partly x = add x `seq` 1

{-# NOINLINE eitherSide #-}
eitherSide :: (# Int | Int #) -> (# Int, Int #) -> Int
eitherSide (# x | #) _ = x
eitherSide (# | _ #) (# _, y #) = y

{-# NOINLINE rightSide #-}
rightSide :: Int -> Int -> Int
rightSide x y = eitherSide (# | x #) (# x, y #)

{-# NOINLINE byTag #-}
byTag :: Int -> Int -> Int
byTag (I# tag) x = case tagToEnum# tag :: Choice of
  First -> x
  Second -> 0

{-# NOINLINE coerced #-}
coerced :: Int -> Int -> Int
coerced x y = snd (unsafeCoerce (Wrapped (x, y)) :: (Int, Int))

{-# NOINLINE countFrom #-}
countFrom :: Int -> [Int]
countFrom n = n : countFrom (n + 1)

main :: IO ()
main = do
  print [firstOf (Wrapped (1, never)), partly never, rightSide never 2, byTag 1 never, coerced never 3]
  print (length (take 5 (countFrom never)))

{-# NOINLINE never #-}
never :: Int
never = error "evaluated"
