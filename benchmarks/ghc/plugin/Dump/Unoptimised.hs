-- | Dumps each module as it leaves the desugarer, with the library code that it reaches. The verdicts
-- are those that GHC has on its top-level functions after the first demand analysis, and the time is
-- all that it took to get there.
module Dump.Unoptimised (plugin) where

import Data.IORef
import Dump.Library
import Dump.Probes
import Dump.Record
import GHC.Hs (collectHsBindsBinders)
import GHC.Plugins hiding ((<>))
import GHC.Tc.Types (TcGblEnv (..), TcM)
import Rmbf.Names
import Rmbf.Translate

plugin :: Plugin
plugin = defaultPlugin {typeCheckResultAction = \_ _ -> keepAll, installCoreToDos = install}

-- | Keeps every top-level function from being inlined away, so that it gets a signature.
keepAll :: TcGblEnv -> TcM TcGblEnv
keepAll env = env <$ liftIO (modifyIORef (tcg_keep env) (`extendNameSetList` written))
  where
    written = filter isExternalName (map idName (collectHsBindsBinders (tcg_binds env)))

install :: [CommandLineOption] -> [CoreToDo] -> CoreM [CoreToDo]
install options passes = do
  saved <- liftIO (newIORef ([], 0))
  let start guts = do
        let binds = nameBinders (mg_binds guts ++ libraryOf (mg_binds guts))
        now <- clock guts {mg_binds = map (fmap var) binds}
        writeIORef saved (binds, now)
      finish guts = do
        (binds, started) <- readIORef saved
        elapsed <- subtract started <$> clock guts
        let written = mkVarEnv [(var b, name b) | b <- bindersOfBinds binds]
            (rows, calls) =
              unzip [p | v <- bindersOfBinds (mg_binds guts), Just f <- [lookupVarEnv written v], p <- probes f v]
            terms = translate binds
        record options guts terms {program = program terms <> mconcat calls} elapsed rows
  return (watch start : aroundDemand (const (return ())) finish passes)
