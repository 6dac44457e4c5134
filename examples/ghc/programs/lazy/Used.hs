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

-- Only the rule uses `y`. It fires after the analysis, once `viaRule` has `x` unboxed. The fields of `Wide` are
-- too many to unbox, so the call of `first` is still there by then.
data Wide = Wide Int Int Int Int Int Int Int Int Int Int Int Int

{-# NOINLINE first #-}
first :: Wide -> Int -> Int -> Int
first (Wide a _ _ _ _ _ _ _ _ _ _ _) x _ = a + x

{-# RULES "first" forall w x y. first w (I# x) y = I# x + y #-}

{-# NOINLINE viaRule #-}
viaRule :: Maybe Wide -> Int -> Int -> Int
viaRule wide x y = maybe x (\w -> 2 * first w x y) wide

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
fails :: String -> Int -> Int -> Int
fails message _ _ = errorWithoutStackTrace message

{-# NOINLINE failsIf #-}
failsIf :: Int -> Int -> Int
failsIf 0 _ = 0
failsIf k n = let m = product [1 .. n] in fails (show k) m m

-- The proof is used only by a cast.
data Equal a b where Refl :: Equal a a

{-# NOINLINE convert #-}
convert :: Equal a Int -> Int -> a -> Int
convert Refl 0 x = x
convert Refl n x = convert Refl (n - 1) x

main :: IO ()
main = do
  n <- readIORef =<< newIORef 3
  print (viaRule (Just (Wide 0 0 0 0 0 0 0 0 0 0 0 0)) n 0) `catch` \(SomeException _) -> putStrLn "an argument was dropped"
  mapM_ (\hold -> newIORef n >>= \cell -> mkWeakPtr cell Nothing >>= hold cell >>= print) [kept, touched]
  print (failsIf n n) `catch` \(ErrorCall message) -> putStrLn message
  print (convert Refl n n)
