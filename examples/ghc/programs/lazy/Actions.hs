{-# LANGUAGE DataKinds #-}
{-# LANGUAGE MagicHash #-}
{-# LANGUAGE PolyKinds #-}
{-# LANGUAGE RankNTypes #-}
{-# LANGUAGE UnboxedSums #-}
{-# LANGUAGE UnboxedTuples #-}
{-# LANGUAGE UnliftedNewtypes #-}

-- Actions that return the world in some other shape than IO's pair. Each must happen before `x` is evaluated.
module Main (main) where

import Control.Concurrent
import Control.Exception
import GHC.Exts
import GHC.IO (IO (..), unIO)

type World = State# RealWorld

newtype Wrapped = Wrapped World

{-# NOINLINE say #-}
say :: String -> World -> World
say text s = case unIO (putStrLn text) s of (# s', () #) -> s'

next :: Int -> World -> (# World, Int #)
next x = unIO (return $! x + 1)

{-# NOINLINE bare #-}
bare :: Int -> IO Int
bare x = IO (\s -> case say "bare" s of s' -> next x s')

{-# NOINLINE nested #-}
nested :: (World -> (# (# World, () #), () #)) -> Int -> IO Int
nested action x = IO (\s -> case action s of (# (# s', _ #), _ #) -> next x s')

{-# NOINLINE summed #-}
summed :: (World -> (# World | World #)) -> Int -> IO Int
summed action x = IO (\s -> case action s of (# s' | #) -> next x s'; (# | s' #) -> next (x * 2) s')

{-# NOINLINE wrapped #-}
wrapped :: (World -> Wrapped) -> Int -> IO Int
wrapped action x = IO (\s -> case action s of Wrapped s' -> next x s')

{-# NOINLINE abstract #-}
abstract :: forall (w :: TYPE ('TupleRep '[])). (w -> w) -> Int -> w -> (# w, Int #)
abstract action x s = case action s of s' -> x `seq` (# s', x #)

{-# NOINLINE blocks #-}
blocks :: MVar () -> Int -> IO Int
blocks full x = putMVar full () >> (return $! x + 1)

{-# NOINLINE kills #-}
kills :: ThreadId -> Int -> IO Int
kills thread x = killThread thread >> (return $! x + 1)

-- These types are represented as a tuple and a sum, but are not written as one.
{-# NOINLINE twice #-}
twice :: forall (t :: TYPE ('TupleRep '[ 'IntRep, 'IntRep])). (t -> t) -> t -> t
twice g x = g (g x)

{-# NOINLINE thrice #-}
thrice :: forall (t :: TYPE ('SumRep '[ 'IntRep, 'IntRep])). (t -> t) -> t -> t
thrice g x = g (g (g x))

attempt :: IO Int -> IO ()
attempt action = (action >>= print) `catch` \e -> print (e :: SomeException)

main :: IO ()
main = do
  attempt (bare tooEarly)
  attempt (nested (\s -> (# (# say "nested" s, () #), () #)) tooEarly)
  attempt (summed (\s -> (# say "summed" s | #)) tooEarly)
  attempt (wrapped (coerce (say "wrapped")) tooEarly)
  attempt (IO (abstract (say "abstract") tooEarly))
  full <- newMVar ()
  attempt (blocks full tooEarly)
  self <- myThreadId
  attempt (kills self tooEarly)
  case twice (\(# a, b #) -> (# b, a +# b #)) (# 1#, 1# #) of (# _, b #) -> print (I# b)
  case thrice swap (# 1# | #) of (# a | #) -> print (I# a); (# | b #) -> print (negate (I# b))
  where
    swap :: (# Int# | Int# #) -> (# Int# | Int# #)
    swap (# a | #) = (# | a #)
    swap (# | b #) = (# b | #)

{-# NOINLINE tooEarly #-}
tooEarly :: Int
tooEarly = errorWithoutStackTrace "evaluated too early"
