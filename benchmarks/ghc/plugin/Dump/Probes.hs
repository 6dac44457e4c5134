{-# LANGUAGE OverloadedStrings #-}

-- | A probe is a small function that puts to rmbf a question that GHC's signature answers.
--
-- > ?f a1 a2      = f a1 a2
-- > ?f#2 f1 f2 a1 = f a1 (Pack{1,2} f1 f2)
--
-- The first calls @f@ with as many arguments as the signature has, which may be more than were
-- written. The second asks about the fields of an argument, which become its first parameters.
module Dump.Probes (probes) where

import Data.ByteString.Builder (Builder, intDec)
import Data.Maybe (fromMaybe)
import Dump.Library (onlyConstructor)
import Dump.Record
import GHC.Core.Multiplicity (scaledThing)
import GHC.Plugins hiding ((<>))
import GHC.Types.Demand
import Rmbf.Translate (identifier, pack, spaced)

-- | The probes for a function, given its name in the translation and its binder after GHC's analysis.
probes :: String -> Id -> [(Row, Builder)]
probes f v = [whole | not (null params)] ++ concat (zipWith inside [1 ..] params)
  where
    params = zip (parameterTypes (idType v)) (fst (splitStrictSig (idStrictness v)))
    args = numbered "a" params
    whole = probe (Row "parameters" ('?' : f) [mark ty (isStrictDmd d) | (ty, d) <- params]) args args
    inside position (ty, demand) =
      let found = fieldMarks ty demand
          fields = numbered "f" found
          (before, after) = (take (position - 1) args, drop position args)
          built = "(" <> spaced (pack 1 (length fields) : fields) <> ")"
          row = Row "fields" ('?' : f ++ '#' : show position) found
       in [probe row (fields ++ before ++ after) (before ++ built : after) | any (/= '-') found]
    probe row formal actual = (row, spaced (identifier (subject row) : formal ++ "=" : identifier f : actual) <> ";\n")

numbered :: Builder -> [a] -> [Builder]
numbered prefix things = [prefix <> intDec i | i <- [1 .. length things]]

-- | The marks for the fields of a strict product, other than a dictionary. A field that is declared
-- strict is already evaluated, and is not compared.
fieldMarks :: Type -> Demand -> String
fieldMarks ty demand = case onlyConstructor ty of
  Just con
    | isStrictDmd demand && not (isClassTyCon (dataConTyCon con)) ->
      zipWith3 field (dataConRepArgTys con) (dataConRepStrictness con) (inner ++ repeat topDmd)
  _ -> ""
  where
    inner = fromMaybe [] (splitProdDmd_maybe demand)
    field t bang d = if isMarkedStrict bang then '-' else mark (scaledThing t) (isStrictDmd d)

-- | The types of a function's value parameters, looking through newtypes.
parameterTypes :: Type -> [Type]
parameterTypes = go (100 :: Int)
  where
    go fuel ty
      | Just (_, inner) <- splitForAllTy_maybe ty = go fuel inner
      | Just (_, arg, result) <- splitFunTy_maybe ty = arg : go fuel result
      | fuel > 0, Just (_, inner) <- topNormaliseNewType_maybe ty = go (fuel - 1) inner
      | otherwise = []
