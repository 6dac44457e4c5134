-- | Runs @rmbf strictness@, and reads its verdicts.
module Rmbf.Report (Report (..), Function (..), Need (..), findRmbf, analyse) where

import Control.Exception (bracket)
import Data.Map (Map)
import qualified Data.Map as Map
import Data.Maybe (fromMaybe)
import GHC.Utils.Panic (GhcException (ProgramError), throwGhcExceptionIO)
import Rmbf.Json
import Rmbf.Translate
import System.Directory (findExecutable, getTemporaryDirectory, makeAbsolute, removeDirectoryRecursive)
import System.Environment (lookupEnv)
import System.Exit (ExitCode (ExitSuccess))
import System.FilePath (isPathSeparator, (</>))
import System.Posix.Temp (mkdtemp)
import System.Process (readProcessWithExitCode)

-- | The verdicts by name. A lazy @let@ has no entry.
data Report = Report {functions :: Map String Function, lets :: Map String Need}

data Function = Function {needs :: [Need], diverges :: Bool}

-- | Whether a value is never evaluated, may be, or is certain to be. 'Strict' lists the fields of the
-- value's first constructor, and those past the end of the list are lazy.
data Need = Unused | Lazy | Strict [Need] deriving (Eq)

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
      lets = Map.filter (/= Lazy) (Map.fromList [(name, binding b) | b <- items (json ! "bindings"), Text name <- [b ! "name"]])
    }
  where
    binding b = need [] (b ! "strict") (b ! "unused")

function :: Json -> Function
function json = Function (zipWith3 parameter [0 :: Int ..] (items (json ! "strict")) unused) (isTrue (json ! "diverges"))
  where
    -- An older rmbf does not report what is unused.
    unused = items (json ! "unused") ++ repeat (Atom "false")
    parameter position = need (concatMap fields (filter (isAbout position) (items (json ! "inside"))))
    isAbout position entry = entry ! "param" == Atom (show position) && entry ! "constructor" == Text "<1>"
    fields entry = [if isTrue strict then Strict [] else Lazy | strict <- items (entry ! "fields")]

-- | Code that never returns is strict even in what it does not use. Such a value must not be evaluated
-- early, because GHC may have put an error in the place of a variable that the value mentions.
need :: [Need] -> Json -> Json -> Need
need inside strict unused
  | isTrue unused = Unused
  | isTrue strict = Strict inside
  | otherwise = Lazy

giveUp :: String -> IO a
giveUp = throwGhcExceptionIO . ProgramError
