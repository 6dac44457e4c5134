-- A traced value prints a line when it is evaluated, which must be after the actions before its use.
module Main (main) where

import Control.Concurrent
import Control.Exception (finally)
import System.IO.Unsafe (unsafePerformIO)

{-# NOINLINE traced #-}
traced :: String -> Int -> Int
traced label x = unsafePerformIO (x <$ putStrLn ("evaluating " ++ label))

{-# NOINLINE greets #-}
greets :: Int -> IO Int
greets x = putStrLn "hello" >> (return $! x + 1)

{-# NOINLINE countsDown #-}
countsDown :: Int -> Int -> IO Int
countsDown 0 total = return $! total
countsDown n total = print n >> countsDown (n - 1) (total + n)

{-# NOINLINE cleansUp #-}
cleansUp :: Int -> IO Int
cleansUp x = (putStrLn "working" `finally` putStrLn "cleaning up") >> (return $! x + 1)

{-# NOINLINE waits #-}
waits :: MVar () -> Int -> IO Int
waits done x = done `seq` takeMVar done >> (return $! x + 1)

main :: IO ()
main = do
  greets (traced "the greeted" 1) >>= print
  countsDown 3 (traced "the total" 2) >>= print
  cleansUp (traced "the result" 3) >>= print
  done <- newEmptyMVar
  _ <- forkIO (putStrLn "the other thread" >> putMVar done ())
  waits done (traced "the awaited" 4) >>= print
