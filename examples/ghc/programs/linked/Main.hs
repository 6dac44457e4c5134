-- The list is freed as it is summed, unless the program is linked with the ghc library.
module Main (main) where

import Numbers

main :: IO ()
main = print (sum numbers)
