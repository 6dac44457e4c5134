-- Each function uses its last argument, but only where an exception may already have ended it.
-- NOINLINE makes the calls depend on the functions' signatures.
module Main (main) where

import Control.Exception
import System.Exit

{-# NOINLINE throwsFirst #-}
throwsFirst :: Bool -> Int -> IO Int
throwsFirst stop x = if stop then throwIO Overflow else return $! x + 1

{-# NOINLINE exitsFirst #-}
exitsFirst :: Bool -> Int -> IO Int
exitsFirst stop x = if stop then exitWith (ExitFailure 3) else return $! x + 1

{-# NOINLINE alwaysThrows #-}
alwaysThrows :: String -> IO a
alwaysThrows = throwIO . userError

{-# NOINLINE callsThrower #-}
callsThrower :: Bool -> Int -> IO Int
callsThrower stop x = if stop then alwaysThrows "stopped" >> return 0 else return $! x + 1

{-# NOINLINE recovers #-}
recovers :: Int -> IO Int
recovers x = (return $! x + 1) `catch` \(ErrorCall _) -> return 0

{-# NOINLINE rethrows #-}
rethrows :: Int -> IO Int
rethrows x = do
  handle (\(ErrorCall _) -> return ()) (throwIO Underflow)
  return $! x + 1

{-# NOINLINE evaluatesInTurn #-}
evaluatesInTurn :: Int -> Int -> IO Int
evaluatesInTurn x y = evaluate x >> (return $! y + 1)

attempt :: IO Int -> IO ()
attempt action = (action >>= print) `catch` \e -> print (e :: SomeException)

main :: IO ()
main = do
  attempt (throwsFirst True tooEarly)
  attempt (exitsFirst True tooEarly)
  attempt (callsThrower True tooEarly)
  attempt (recovers tooEarly)
  attempt (rethrows tooEarly)
  attempt (evaluatesInTurn (throw DivideByZero) tooEarly)

{-# NOINLINE tooEarly #-}
tooEarly :: Int
tooEarly = errorWithoutStackTrace "evaluated too early"
