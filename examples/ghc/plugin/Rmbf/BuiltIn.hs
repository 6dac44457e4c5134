-- | Keeps a plugin from becoming a dependency of the code that it compiles.
--
-- GHC 9.0 records the package of each @-fplugin@ in a module's interface. Whoever uses that module
-- then needs the package too, and links it. With @-dynamic@ that brings in the @ghc@ library, which
-- keeps every top-level value alive. A static plugin, which is part of the compiler, leaves no such trace.
module Rmbf.BuiltIn (builtIn) where

import Data.List (partition)
import qualified Data.Map as Map
import GHC.Builtin.Names (gHC_TYPES)
import GHC.Plugins

-- | The plugin for the module of this name to export. Once loaded, it puts the given one in its own
-- place as a static plugin, whose only option is the unit that it came from.
builtIn :: ModuleName -> Plugin -> Plugin
builtIn self actual = defaultPlugin {dynflagsPlugin = \_ -> return . satisfyImport self . makeStatic}
  where
    makeStatic flags =
      let (own, others) = partition ((== self) . lpModuleName) (cachedPlugins flags)
       in flags
            { cachedPlugins = others,
              pluginModNames = filter (/= self) (pluginModNames flags),
              staticPlugins = map static own ++ staticPlugins flags
            }
    static loaded = StaticPlugin (PluginWithArgs actual [unitString (moduleUnit (mi_module (lpModule loaded)))])

-- | GHC has by now counted the plugin among the module's imports, and recompiles the module unless each
-- of those is in a package that it depended on last time. So the name is made to stand for one of @ghc-prim@.
satisfyImport :: ModuleName -> DynFlags -> DynFlags
satisfyImport self flags = flags {unitState = units {moduleNameProvidersMap = providers}}
  where
    units = unitState flags
    providers = Map.insert self (Map.singleton gHC_TYPES exposed) (moduleNameProvidersMap units)
    exposed = ModOrigin {fromOrigUnit = Just True, fromExposedReexport = [], fromHiddenReexport = [], fromPackageFlag = True}
