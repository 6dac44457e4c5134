-- | A GHC 9.0 plugin that puts rmbf in the place of each run of the demand analyser.
module Rmbf.Plugin (plugin) where

import GHC.Fingerprint (getFileHash)
import GHC.Plugins
import Rmbf.Demands
import Rmbf.Names
import Rmbf.Report
import Rmbf.Translate

plugin :: Plugin
plugin =
  defaultPlugin
    { installCoreToDos = \_ -> return . map replace,
      pluginRecompile = \_ -> MaybeRecompile <$> (getFileHash =<< findRmbf)
    }

replace :: CoreToDo -> CoreToDo
replace CoreDoDemand = CoreDoPluginPass "rmbf" strictness
replace (CoreDoPasses passes) = CoreDoPasses (map replace passes)
replace other = other

strictness :: ModGuts -> CoreM ModGuts
strictness guts = do
  imported <- getPackageFamInstEnv
  let binds = nameBinders (mg_binds guts)
  report <- liftIO (analyse (translate binds))
  return guts {mg_binds = annotate (imported, mg_fam_inst_env guts) report binds}
