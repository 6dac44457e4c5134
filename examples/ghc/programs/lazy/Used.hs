{-# LANGUAGE GADTs #-}
{-# LANGUAGE MagicHash #-}
{-# LANGUAGE UnboxedTuples #-}

-- Arguments that look unused, and must not be dropped or evaluated.
module Main (main) where

import Control.Exception
import Data.IORef
import Data.Maybe (isJust)
import GHC.Exts
import GHC.IO (IO (..), unIO)
import System.Mem (performGC)
import System.Mem.Weak (Weak, deRefWeak, mkWeakPtr)

-- Only the rule uses `y`. It fires after the analysis, once `viaRule` has its argument unboxed.
{-# NOINLINE first #-}
first :: Int -> Int -> Int
first x _ = x + 1

{-# RULES "first" forall x y. first (I# x) y = y `seq` I# x + 1 #-}

{-# NOINLINE viaRule #-}
viaRule :: Int -> Int -> Int
viaRule x y = 2 * first x y

isAlive :: Weak a -> IO Bool
isAlive weak = performGC >> isJust <$> deRefWeak weak

{-# NOINLINE kept #-}
kept :: a -> Weak a -> IO Bool
kept x weak = IO (\s -> keepAlive# x s (unIO (isAlive weak)))

{-# NOINLINE touched #-}
touched :: a -> Weak a -> IO Bool
touched x weak = isAlive weak <* IO (\s -> (# touch# x s, () #))

-- `fails` never returns, so it is strict in the `let` too. But `n` is dropped, and the `let` must not be evaluated.
{-# NOINLINE fails #-}
fails :: String -> Int -> Int
fails message _ = errorWithoutStackTrace message

{-# NOINLINE failsIf #-}
failsIf :: Int -> Int -> Int
failsIf 0 _ = 0
failsIf k n = let m = product [1 .. n] in fails (show k) m + fails "again" m

-- The proof is used only by a cast.
data Equal a b where Refl :: Equal a a

{-# NOINLINE convert #-}
convert :: Equal a Int -> Int -> a -> Int
convert Refl 0 x = x
convert Refl n x = convert Refl (n - 1) x

main :: IO ()
main = do
  n <- readIORef =<< newIORef 3
  print (viaRule n 1) `catch` \(SomeException _) -> putStrLn "an argument was dropped"
  mapM_ (\hold -> newIORef n >>= \cell -> mkWeakPtr cell Nothing >>= hold cell >>= print) [kept, touched]
  print (failsIf n n) `catch` \(ErrorCall _) -> putStrLn "failed as it should"
  print (convert Refl n n)
