-- | A GHC 9.0 plugin that puts rmbf in the place of each run of the demand analyser.
module Rmbf.Plugin (plugin) where

import GHC.Fingerprint (fingerprintFingerprints, fingerprintString, getFileHash)
import GHC.Plugins
import Rmbf.BuiltIn
import Rmbf.Demands
import Rmbf.HiddenUses
import Rmbf.Names
import Rmbf.Report
import Rmbf.Translate

plugin :: Plugin
plugin =
  builtIn
    (mkModuleName "Rmbf.Plugin")
    defaultPlugin
      { installCoreToDos = \_ -> return . map replace,
        pluginRecompile = \unit -> do
          binary <- getFileHash =<< findRmbf
          return (MaybeRecompile (fingerprintFingerprints (binary : map fingerprintString unit)))
      }

replace :: CoreToDo -> CoreToDo
replace CoreDoDemand = CoreDoPluginPass "rmbf" strictness
replace (CoreDoPasses passes) = CoreDoPasses (map replace passes)
replace other = other

strictness :: ModGuts -> CoreM ModGuts
strictness guts = do
  imported <- getPackageFamInstEnv
  let binds = nameBinders (mg_binds guts)
  report <- liftIO (analyse (translate (showHiddenUses binds)))
  return guts {mg_binds = annotate (imported, mg_fam_inst_env guts) report binds}
