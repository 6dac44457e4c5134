-- `retry` does not return, but the program goes on in `orElse`. So `serve` must not evaluate `job` early.
module Main (main) where

import GHC.Conc

{-# NOINLINE whenReady #-}
whenReady :: Bool -> (a -> STM b) -> a -> STM b
whenReady ok k x = if ok then k x else retry

{-# NOINLINE serve #-}
serve :: TVar [Int] -> Int -> STM Int
serve queue job = do
  q <- readTVar queue
  whenReady (not (null q)) (\j -> return $! j + 1) job

-- Here `retry` is an argument, and so it is a function of the library and not yet the primitive.
{-# NOINLINE choose #-}
choose :: Bool -> STM Int -> Int -> STM Int
choose ok other x = if ok then return $! x + 1 else other

{-# NOINLINE serveOrWait #-}
serveOrWait :: TVar [Int] -> Int -> STM Int
serveOrWait queue job = readTVar queue >>= \q -> choose (not (null q)) retry job

main :: IO ()
main = do
  queue <- newTVarIO []
  atomically ((readTVar queue >>= serve queue . head) `orElse` return 0) >>= print
  atomically ((readTVar queue >>= serveOrWait queue . head) `orElse` return 1) >>= print
