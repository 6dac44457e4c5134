-- One shared record is forced and stored many times. If it were unboxed, each call would build it again.
module Main (main) where

data Config = Config Int Int Int Int Int Int Int Int

data Entry = Entry !Config Int

{-# NOINLINE entry #-}
entry :: Config -> Int -> Entry
entry c n = c `seq` Entry c n

-- The outer record is read, and the record inside it is only stored.
{-# NOINLINE following #-}
following :: Entry -> Entry
following (Entry c n) = Entry c (n + 1)

{-# NOINLINE config #-}
config :: Int -> Config
config n = Config n n n n n n n n

main :: IO ()
main = do
  let entries = map (following . entry (config 1)) [1 .. 1000000]
  print (sum [n | Entry _ n <- entries])
  print (length entries)
