-- | Runs @rmbf strictness@, and reads its verdicts.
module Rmbf.Report (Report (..), Function (..), Need (..), findRmbf, analyse) where

import Control.Exception (bracket)
import Data.Map (Map)
import qualified Data.Map as Map
import Data.Maybe (fromMaybe)
import Data.Set (Set)
import qualified Data.Set as Set
import GHC.Utils.Panic (GhcException (ProgramError), throwGhcExceptionIO)
import Rmbf.Json
import Rmbf.Translate
import System.Directory (findExecutable, getTemporaryDirectory, makeAbsolute, removeDirectoryRecursive)
import System.Environment (lookupEnv)
import System.Exit (ExitCode (ExitSuccess))
import System.FilePath (isPathSeparator, (</>))
import System.Posix.Temp (mkdtemp)
import System.Process (readProcessWithExitCode)

data Report = Report {functions :: Map String Function, strictLets :: Set String}

data Function = Function {needs :: [Need], diverges :: Bool}

-- | What is certain to be evaluated of a value. 'Strict' lists the fields of its first
-- constructor, and those past the end of the list are lazy.
data Need = Lazy | Strict [Need]

-- | The binary that @$RMBF@ names, or else @rmbf@ on the path.
findRmbf :: IO FilePath
findRmbf = do
  command <- fromMaybe "rmbf" <$> lookupEnv "RMBF"
  found <- findExecutable =<< if any isPathSeparator command then makeAbsolute command else return command
  maybe (giveUp ("cannot find " ++ command ++ ": put rmbf on the path, or set RMBF to it")) return found

analyse :: Translation -> IO Report
analyse translation = bracket newFolder removeDirectoryRecursive $ \folder -> do
  rmbf <- findRmbf
  (core, imports) <- write (folder </> "module") translation
  (status, output, errors) <-
    readProcessWithExitCode rmbf ["strictness", core, "--assume", imports, "--format", "json"] ""
  if status == ExitSuccess
    then either (giveUp . show) (return . report) (parseJson output)
    else giveUp (rmbf ++ " failed\n" ++ errors)
  where
    newFolder = getTemporaryDirectory >>= mkdtemp . (</> "rmbf-ghc")

-- | An inexact verdict errs towards lazy, so @exact@ need not be read.
report :: Json -> Report
report json =
  Report
    { functions = Map.fromList [(name, function f) | f <- items (json ! "functions"), Text name <- [f ! "name"]],
      strictLets = Set.fromList [name | b <- items (json ! "bindings"), isTrue (b ! "strict"), Text name <- [b ! "name"]]
    }

function :: Json -> Function
function json = Function (zipWith parameter [0 :: Int ..] (items (json ! "strict"))) (isTrue (json ! "diverges"))
  where
    parameter position = need (concatMap fields (filter (isAbout position) (items (json ! "inside"))))
    isAbout position entry = entry ! "param" == Atom (show position) && entry ! "constructor" == Text "<1>"
    fields entry = map (need []) (items (entry ! "fields"))
    need inside strict = if isTrue strict then Strict inside else Lazy

giveUp :: String -> IO a
giveUp = throwGhcExceptionIO . ProgramError
