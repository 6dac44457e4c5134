-- | What both dumps record beside a module's terms: GHC's verdicts, and its time.
module Dump.Record (Row (..), mark, isLifted, aroundDemand, watch, clock, record) where

import Control.Exception (evaluate)
import Data.List (intercalate)
import GHC.Core.Seq (seqBinds)
import GHC.Plugins
import Rmbf.Translate
import System.CPUTime (getCPUTime)
import System.FilePath ((</>))

-- | GHC's verdicts on one name of the translation, with a 'mark' for each.
data Row = Row {kind :: String, subject :: String, marks :: String}

-- | What is unlifted is never a thunk, and is not compared.
mark :: Type -> Bool -> Char
mark ty strict
  | not (isLifted ty) = '-'
  | strict = 'S'
  | otherwise = 'L'

isLifted :: Type -> Bool
isLifted ty = isLiftedType_maybe ty == Just True

-- | Watches the module just before GHC's first demand analysis, and just after.
aroundDemand :: (ModGuts -> IO ()) -> (ModGuts -> IO ()) -> [CoreToDo] -> [CoreToDo]
aroundDemand before after passes = case passes of
  CoreDoPasses inner : rest -> aroundDemand before after (inner ++ rest)
  CoreDoDemand : rest -> watch before : CoreDoDemand : watch after : rest
  other : rest -> other : aroundDemand before after rest
  [] -> []

-- | A pass that changes nothing.
watch :: (ModGuts -> IO ()) -> CoreToDo
watch action = CoreDoPluginPass "dump" (\guts -> guts <$ liftIO (action guts))

-- | CPU time in nanoseconds, once the passes so far have done the work that they put off.
clock :: ModGuts -> IO Integer
clock guts = evaluate (seqBinds (mg_binds guts)) >> (`div` 1000) <$> getCPUTime

-- | Writes a module's three files into the folder that is the plugin's option.
record :: [CommandLineOption] -> ModGuts -> Translation -> Integer -> [Row] -> IO ()
record options guts translation nanoseconds rows = do
  _ <- write stem translation
  writeFile (stem ++ ".ghc.tsv") (unlines (map line (Row "nanoseconds" "-" (show nanoseconds) : rows)))
  where
    stem = concat options </> moduleNameString (moduleName (mg_module guts))
    line row = intercalate "\t" [kind row, subject row, marks row]
