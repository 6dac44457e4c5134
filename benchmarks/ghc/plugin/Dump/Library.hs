-- | The library code that a whole-program compiler would have beside a module.
module Dump.Library (libraryOf, onlyConstructor) where

import Data.List (elemIndex)
import Dump.Record (isLifted)
import GHC.Core.Class (classAllSelIds)
import GHC.Core.Multiplicity (scaledThing)
import GHC.Plugins
import GHC.Types.Id.Make (mkDictSelRhs)
import Rmbf.Translate (importsOf)

-- | The definitions of the imports that a program reaches, directly or through one another.
libraryOf :: CoreProgram -> CoreProgram
libraryOf = reach emptyVarSet . importsOf . concatMap rhssOfBind
  where
    reach _ [] = []
    reach seen (v : rest)
      | not (v `elemVarSet` seen), Just rhs <- definitionOf v =
        NonRec v rhs : reach (extendVarSet seen v) (importsOf [rhs] ++ rest)
      | otherwise = reach seen rest

-- | An import's code, where GHC has kept it and a first-order signature would say less.
definitionOf :: Id -> Maybe CoreExpr
definitionOf v
  | Just cls <- isClassOpId_maybe v = mkDictSelRhs cls <$> elemIndex v (classAllSelIds cls)
  | isDeadEndId v = Nothing
  | isDFunId v || isDataConWrapId v || not (isFlat (idType v)) = maybeUnfoldingTemplate (realIdUnfolding v)
  | otherwise = Nothing

-- | Whether a type is monomorphic, and neither takes nor returns a function or a product of lazy values.
isFlat :: Type -> Bool
isFlat ty = not (isForAllTy ty || any structured (result : map scaledThing args))
  where
    (args, result) = splitFunTys ty
    structured t = isFunTy t || any (any (isLifted . scaledThing) . dataConRepArgTys) (onlyConstructor t)

-- | The constructor of a product type, looking through newtypes.
onlyConstructor :: Type -> Maybe DataCon
onlyConstructor ty = do
  (tycon, _) <- splitTyConApp_maybe (maybe ty snd (topNormaliseNewType_maybe ty))
  isDataProductTyCon_maybe tycon
