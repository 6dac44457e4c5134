-- | Enough JSON to read a report, since GHC ships no library for it. Escapes are kept as written.
module Rmbf.Json (Json (..), parseJson, (!), items, isTrue) where

import Data.Maybe (fromMaybe)
import Text.Parsec
import Text.Parsec.String (Parser)

-- | An 'Atom' is a number, @true@, @false@ or @null@.
data Json = Object [(String, Json)] | Array [Json] | Text String | Atom String deriving (Eq)

parseJson :: String -> Either ParseError Json
parseJson = parse (spaces *> value <* eof) "rmbf's report"

value :: Parser Json
value =
  choice
    [ Object <$> listOf '{' '}' ((,) <$> quoted <* symbol ':' <*> value),
      Array <$> listOf '[' ']' value,
      Text <$> quoted,
      Atom <$> many1 (alphaNum <|> oneOf "+-.") <* spaces
    ]
  where
    listOf open close item = between (symbol open) (symbol close) (item `sepBy` symbol ',')
    quoted = concat <$> between (char '"') (symbol '"') (many (escape <|> many1 (noneOf "\"\\")))
    escape = sequence [char '\\', anyChar]

symbol :: Char -> Parser Char
symbol c = char c <* spaces

-- | A field, or @null@.
(!) :: Json -> String -> Json
Object fields ! key = fromMaybe (Atom "null") (lookup key fields)
_ ! _ = Atom "null"

items :: Json -> [Json]
items (Array elements) = elements
items _ = []

isTrue :: Json -> Bool
isTrue = (== Atom "true")
