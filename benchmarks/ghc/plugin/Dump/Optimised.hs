-- | Dumps each module as GHC's first demand analysis sees it, with that pass's verdicts and time.
module Dump.Optimised (plugin) where

import Data.IORef
import Dump.Record
import GHC.Plugins
import GHC.Types.Demand
import Rmbf.Names
import Rmbf.Translate

plugin :: Plugin
plugin = defaultPlugin {installCoreToDos = install}

install :: [CommandLineOption] -> [CoreToDo] -> CoreM [CoreToDo]
install options passes = do
  started <- liftIO (newIORef 0)
  let start guts = clock guts >>= writeIORef started
      finish guts = do
        elapsed <- (-) <$> clock guts <*> readIORef started
        let binds = nameBinders (mg_binds guts)
        record options guts (translate binds) elapsed (concatMap verdicts (definitions binds))
  return (aroundDemand start finish passes)

verdicts :: (Place, Named, Expr Named) -> [Row]
verdicts (place, Named label v, rhs)
  | isTyVar v = []
  | null params = [Row "lets" label [mark (idType v) used] | place /= Top, isLifted (idType v)]
  | otherwise = [Row "parameters" label (zipWith (mark . idType . var) params strict) | complete]
  where
    params = fst (parameters rhs)
    used = isStrictDmd (idDemandInfo v)
    (demands, divergence) = splitStrictSig (idStrictness v)
    strict = map isStrictDmd demands ++ repeat (isDeadEndDiv divergence)
    -- A longer signature is about calls with more arguments than rmbf reports on.
    complete = length demands <= length params
